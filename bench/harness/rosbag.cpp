// Times C++ rosbag over every cloud of a bag: rosbag clouds INPUT OUTPUT - RUNS SECONDS
// The topic is that of ../recording.js.
#include <openssl/evp.h>
#include <rosbag/bag.h>
#include <rosbag/view.h>
#include <sensor_msgs/PointCloud2.h>

#include <iomanip>
#include <sstream>

#include "timing.h"

template <typename Visit>
std::size_t eachCloud(const std::string& path, Visit visit) {
  rosbag::Bag bag(path);
  rosbag::View view(bag, rosbag::TopicQuery("/points"));
  for (const rosbag::MessageInstance& message : view) visit(message.instantiate<sensor_msgs::PointCloud2>()->data);
  return view.size();
}

// Hashing takes longer than reading, so it has a pass of its own.
std::string hashClouds(const std::string& path) {
  EVP_MD_CTX* hash = EVP_MD_CTX_new();
  EVP_DigestInit(hash, EVP_sha1());
  const auto clouds = eachCloud(path, [&](const auto& data) { EVP_DigestUpdate(hash, data.data(), data.size()); });
  std::vector<unsigned char> digest(EVP_MD_size(EVP_sha1()));
  EVP_DigestFinal(hash, digest.data(), nullptr);
  EVP_MD_CTX_free(hash);

  std::ostringstream members;
  members << ", \"clouds\": " << clouds << ", \"sha1\": \"" << std::hex << std::setfill('0');
  for (const int byte : digest) members << std::setw(2) << byte;
  return members.str() + '"';
}

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  const auto ms = timeRuns(request, [] {}, [&] { eachCloud(request.input, [](const auto&) {}); });
  report(ms, hashClouds(request.input));
}
