// Times PCL's voxel grid: pcl-voxel voxel INPUT OUTPUT - RUNS SECONDS
// Prints each run's milliseconds as JSON, the warm-up first, and leaves the centroids at OUTPUT.x and so on.
// The leaf is that of ../voxel.js. PointXYZI has no ring, so PCL has one field less to do.
#include <pcl/filters/voxel_grid.h>
#include <pcl/point_types.h>

#include <chrono>
#include <fstream>
#include <iostream>

using Point = pcl::PointXYZI;
using Cloud = pcl::PointCloud<Point>;
using Clock = std::chrono::steady_clock;

constexpr int kPointStep = 18;
constexpr float kLeaf = 0.1f;

Cloud::Ptr loadScene(const std::string& path) {
  Cloud::Ptr cloud(new Cloud);
  std::ifstream file(path, std::ios::binary);
  for (float values[5]; file.read(reinterpret_cast<char*>(values), kPointStep);)
    cloud->push_back(Point(values[0], values[1], values[2], values[3]));
  return cloud;
}

void dump(const Cloud& cloud, const std::string& path, float (*value)(const Point&)) {
  std::vector<float> values;
  for (const Point& point : cloud) values.push_back(value(point));
  std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float));
}

int main(int argc, char** argv) {
  if (argc != 7) {
    std::cerr << "usage: pcl-voxel voxel INPUT OUTPUT - RUNS SECONDS\n";
    return 2;
  }
  const std::string output = argv[3];
  pcl::VoxelGrid<Point> grid;
  grid.setInputCloud(loadScene(argv[2]));
  grid.setLeafSize(kLeaf, kLeaf, kLeaf);

  Cloud thinned;
  std::vector<double> ms;
  const auto deadline = Clock::now() + std::chrono::duration<double>(std::stod(argv[6]));
  do {
    thinned = Cloud();
    const auto start = Clock::now();
    grid.filter(thinned);
    ms.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  } while (ms.size() <= std::stoul(argv[5]) && Clock::now() < deadline);

  dump(thinned, output + ".x", [](const Point& point) { return point.x; });
  dump(thinned, output + ".y", [](const Point& point) { return point.y; });
  dump(thinned, output + ".z", [](const Point& point) { return point.z; });
  dump(thinned, output + ".intensity", [](const Point& point) { return point.intensity; });
  std::cout << "{\"ms\": [";
  for (std::size_t i = 0; i < ms.size(); i++) std::cout << (i > 0 ? ", " : "") << ms[i];
  std::cout << "]}\n";
}
