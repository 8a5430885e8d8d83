// Times C++ rosbag over every cloud of a bag: rosbag clouds INPUT OUTPUT - RUNS SECONDS
// The topic is that of ../recording.js.
#include <rosbag/bag.h>
#include <rosbag/view.h>
#include <sensor_msgs/PointCloud2.h>

#include "timing.h"

template <typename Visit>
std::size_t eachCloud(const std::string& path, Visit visit) {
  rosbag::Bag bag(path);
  rosbag::View view(bag, rosbag::TopicQuery("/points"));
  for (const rosbag::MessageInstance& message : view) visit(message.instantiate<sensor_msgs::PointCloud2>()->data);
  return view.size();
}

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  const auto ms = timeRuns(request, [] {}, [&] { eachCloud(request.input, [](const auto&) {}); });
  // The check hashes the points, which a pass of its own leaves at OUTPUT.points.
  std::ofstream points(request.output + ".points", std::ios::binary);
  const auto clouds = eachCloud(
      request.input, [&](const auto& data) { points.write(reinterpret_cast<const char*>(data.data()), data.size()); });
  report(ms, ", \"clouds\": " + std::to_string(clouds));
}
