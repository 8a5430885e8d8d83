// Times PCL's readers and writers: pcl read|write INPUT OUTPUT ENCODING RUNS SECONDS
// Prints each run's milliseconds as JSON, the warm-up first. It uses PCLPointCloud2, which keeps every field and
// spares PCL the copy into a point type.
#include <pcl/io/pcd_io.h>
#include <pcl/io/ply_io.h>

#include <chrono>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

namespace fs = std::filesystem;
using Cloud = pcl::PCLPointCloud2;
using Field = pcl::PCLPointField;
using Clock = std::chrono::steady_clock;

// PCL's default of 8 digits does not give every float32 back.
constexpr int kExactDigits = 9;
constexpr std::uint32_t kPointStep = 18;

Cloud loadScene(const fs::path& path) {
  Cloud cloud;
  cloud.fields = {{"x", 0, Field::FLOAT32, 1},
                  {"y", 4, Field::FLOAT32, 1},
                  {"z", 8, Field::FLOAT32, 1},
                  {"intensity", 12, Field::FLOAT32, 1},
                  {"ring", 16, Field::UINT16, 1}};
  cloud.data.resize(fs::file_size(path));
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(cloud.data.data()), cloud.data.size());
  cloud.point_step = kPointStep;
  cloud.row_step = cloud.data.size();
  cloud.width = cloud.data.size() / kPointStep;
  cloud.height = 1;
  cloud.is_dense = true;
  return cloud;
}

int readCloud(const fs::path& path, Cloud& cloud) {
  return path.extension() == ".ply" ? pcl::PLYReader().read(path, cloud) : pcl::PCDReader().read(path, cloud);
}

int writeCloud(const fs::path& path, const Cloud& cloud, const std::string& encoding) {
  const Eigen::Vector4f origin = Eigen::Vector4f::Zero();
  const Eigen::Quaternionf orientation = Eigen::Quaternionf::Identity();
  if (path.extension() == ".ply") {
    pcl::PLYWriter writer;
    if (encoding == "ascii") return writer.writeASCII(path, cloud, origin, orientation, kExactDigits);
    return writer.writeBinary(path, cloud);
  }
  pcl::PCDWriter writer;
  if (encoding == "ascii") return writer.writeASCII(path, cloud, origin, orientation, kExactDigits);
  if (encoding == "binary") return writer.writeBinary(path, cloud);
  return writer.writeBinaryCompressed(path, cloud);
}

template <typename Stored>
std::vector<float> column(const Cloud& cloud, const Field& field) {
  std::vector<float> values(std::size_t{cloud.width} * cloud.height);
  for (std::size_t i = 0; i < values.size(); i++) {
    Stored value;
    std::memcpy(&value, &cloud.data[i * cloud.point_step + field.offset], sizeof value);
    values[i] = value;
  }
  return values;
}

// A field of any other type is left out, and so is reported as dropped.
void dumpColumns(const Cloud& cloud, const std::string& prefix) {
  for (const Field& field : cloud.fields) {
    if (field.datatype != Field::FLOAT32 && field.datatype != Field::UINT16) continue;
    const auto values =
        field.datatype == Field::FLOAT32 ? column<float>(cloud, field) : column<std::uint16_t>(cloud, field);
    std::ofstream(prefix + "." + field.name, std::ios::binary)
        .write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float));
  }
}

int main(int argc, char** argv) {
  if (argc != 7) {
    std::cerr << "usage: pcl read|write INPUT OUTPUT ENCODING RUNS SECONDS\n";
    return 2;
  }
  const std::string task = argv[1], input = argv[2], output = argv[3], encoding = argv[4];
  const std::size_t runs = std::stoul(argv[5]);
  const bool reading = task == "read";

  Cloud cloud = reading ? Cloud() : loadScene(input);
  std::vector<double> ms;
  const auto deadline = Clock::now() + std::chrono::duration<double>(std::stod(argv[6]));
  do {
    fs::remove(output);
    if (reading) cloud = Cloud();
    const auto start = Clock::now();
    const int status = reading ? readCloud(input, cloud) : writeCloud(output, cloud, encoding);
    ms.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
    if (status < 0) return 1;
  } while (ms.size() <= runs && Clock::now() < deadline);

  if (reading) dumpColumns(cloud, output);
  std::cout << "{\"ms\": [";
  for (std::size_t i = 0; i < ms.size(); i++) std::cout << (i > 0 ? ", " : "") << ms[i];
  std::cout << "]}\n";
}
