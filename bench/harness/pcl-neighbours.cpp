// Times PCL's neighbour operations on one thread:
// pcl-neighbours nearest|outliers|normals|clusters INPUT OUTPUT - RUNS SECONDS
// Prints each run's milliseconds as JSON, the warm-up first, and leaves the result at OUTPUT.result as float32.
// The settings and results are those of ../contenders/pointfield.js. Each run builds its own tree.
#include <pcl/features/normal_3d.h>
#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl/point_types.h>
#include <pcl/search/kdtree.h>
#include <pcl/segmentation/extract_clusters.h>

#include <chrono>
#include <cstring>
#include <fstream>
#include <iostream>

using Point = pcl::PointXYZ;
using Cloud = pcl::PointCloud<Point>;
using Clock = std::chrono::steady_clock;

constexpr int kPointStep = 18;

Cloud::Ptr loadScene(const std::string& path) {
  Cloud::Ptr cloud(new Cloud);
  std::ifstream file(path, std::ios::binary);
  for (char bytes[kPointStep]; file.read(bytes, kPointStep);) {
    Point point;
    std::memcpy(point.data, bytes, 3 * sizeof(float));
    cloud->push_back(point);
  }
  return cloud;
}

template <int kNeighbours>
std::vector<float> outliers(const Cloud::Ptr& cloud) {
  pcl::StatisticalOutlierRemoval<Point> filter;
  filter.setInputCloud(cloud);
  filter.setMeanK(kNeighbours);
  filter.setStddevMulThresh(1);
  Cloud kept;
  filter.filter(kept);
  std::vector<float> xs;
  for (const Point& point : kept) xs.push_back(point.x);
  return xs;
}

std::vector<float> normals(const Cloud::Ptr& cloud) {
  pcl::NormalEstimation<Point, pcl::Normal> estimation;
  estimation.setInputCloud(cloud);
  estimation.setKSearch(30);
  pcl::PointCloud<pcl::Normal> found;
  estimation.compute(found);
  std::vector<float> zs;
  for (const pcl::Normal& normal : found) zs.push_back(normal.normal_z);
  return zs;
}

std::vector<float> clusters(const Cloud::Ptr& cloud) {
  pcl::EuclideanClusterExtraction<Point> extraction;
  extraction.setInputCloud(cloud);
  extraction.setClusterTolerance(0.2);
  extraction.setMinClusterSize(10);
  std::vector<pcl::PointIndices> found;
  extraction.extract(found);
  std::vector<float> sizes(cloud->size());
  for (const auto& cluster : found)
    for (const auto index : cluster.indices) sizes[index] = cluster.indices.size();
  return sizes;
}

int main(int argc, char** argv) {
  if (argc != 7) {
    std::cerr << "usage: pcl-neighbours nearest|outliers|normals|clusters INPUT OUTPUT - RUNS SECONDS\n";
    return 2;
  }
  const std::string task = argv[1], output = argv[3];
  using Operation = std::vector<float> (*)(const Cloud::Ptr&);
  const Operation operation = task == "nearest"    ? Operation(outliers<20>)
                         : task == "outliers" ? Operation(outliers<50>)
                         : task == "normals"  ? normals
                                              : clusters;
  const Cloud::Ptr cloud = loadScene(argv[2]);

  std::vector<float> result;
  std::vector<double> ms;
  const auto deadline = Clock::now() + std::chrono::duration<double>(std::stod(argv[6]));
  do {
    const auto start = Clock::now();
    result = operation(cloud);
    ms.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  } while (ms.size() <= std::stoul(argv[5]) && Clock::now() < deadline);

  std::ofstream(output + ".result", std::ios::binary)
      .write(reinterpret_cast<const char*>(result.data()), result.size() * sizeof(float));
  std::cout << "{\"ms\": [";
  for (std::size_t i = 0; i < ms.size(); i++) std::cout << (i > 0 ? ", " : "") << ms[i];
  std::cout << "]}\n";
}
