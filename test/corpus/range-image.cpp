// range-image IN.pcd DEGREES camera|lidar: prints the width, height, left and top of PCL's range image, then each range.
#include <cstdio>
#include <pcl/io/pcd_io.h>
#include <pcl/range_image/range_image.h>

int main(int, char** argv) {
  pcl::PointCloud<pcl::PointXYZ> cloud;
  pcl::io::loadPCDFile(argv[1], cloud);
  const auto axes = argv[3][0] == 'l' ? pcl::RangeImage::LASER_FRAME : pcl::RangeImage::CAMERA_FRAME;
  pcl::RangeImage image;
  image.createFromPointCloud(cloud, pcl::deg2rad(std::stof(argv[2])), pcl::deg2rad(360.f), pcl::deg2rad(180.f),
                             Eigen::Affine3f::Identity(), axes);
  std::printf("%d %d %d %d", image.width, image.height, image.getImageOffsetX(), image.getImageOffsetY());
  for (const auto& point : image) std::printf(" %.9g", point.range);
}
