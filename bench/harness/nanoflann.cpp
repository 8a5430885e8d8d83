// Times nanoflann on one thread: nanoflann nearest INPUT OUTPUT - RUNS SECONDS
// Each run builds a tree, finds every point's 20 nearest others, and keeps the points whose mean distance to them is
// at most one deviation above the average. The x of those points is left at OUTPUT.result.
#include <cmath>
#include <cstdint>
#include <cstring>
#include <nanoflann.hpp>
#include <numeric>

#include "timing.h"

constexpr std::size_t kPointStep = 18;
constexpr std::size_t kNeighbours = 20;
constexpr std::size_t kLeafSize = 16;

struct Points {
  std::vector<std::array<float, 3>> xyz;

  std::size_t kdtree_get_point_count() const { return xyz.size(); }
  float kdtree_get_pt(std::size_t index, std::size_t axis) const { return xyz[index][axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box&) const { return false; }
};

using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points, 3>;

// The order of the points in the tree's leaves, which nanoflann 1.5 renamed.
const auto& leafOrder(const Tree& tree) {
#if NANOFLANN_VERSION >= 0x150
  return tree.vAcc_;
#else
  return tree.vAcc;
#endif
}

std::vector<double> meanDistances(const Points& points) {
  const Tree tree(3, points, nanoflann::KDTreeSingleIndexAdaptorParams(kLeafSize));
  std::vector<double> means(points.xyz.size());
  // Each point also finds itself.
  std::uint32_t indices[kNeighbours + 1];
  float squares[kNeighbours + 1];
  // In this order, consecutive searches touch the same memory and take the same branches.
  for (const auto index : leafOrder(tree)) {
    const std::size_t found = tree.knnSearch(points.xyz[index].data(), kNeighbours + 1, indices, squares);
    double sum = 0;
    for (std::size_t i = 1; i < found; i++) sum += std::sqrt(squares[i]);
    means[index] = sum / kNeighbours;
  }
  return means;
}

std::vector<float> keptXs(const Points& points) {
  const std::vector<double> means = meanDistances(points);
  const double average = std::accumulate(means.begin(), means.end(), 0.0) / means.size();
  double scatter = 0;
  for (const double mean : means) scatter += (mean - average) * (mean - average);
  const double limit = average + std::sqrt(scatter / (means.size() - 1));
  std::vector<float> xs;
  for (std::size_t i = 0; i < means.size(); i++)
    if (means[i] <= limit) xs.push_back(points.xyz[i][0]);
  return xs;
}

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  const std::vector<char> bytes = readFile(request.input);
  Points points;
  points.xyz.resize(bytes.size() / kPointStep);
  for (std::size_t i = 0; i < points.xyz.size(); i++)
    std::memcpy(points.xyz[i].data(), &bytes[i * kPointStep], sizeof points.xyz[i]);

  std::vector<float> xs;
  const auto ms = timeRuns(request, [&] { xs = {}; }, [&] { xs = keptXs(points); });
  dumpColumn(request, "result", xs);
  report(ms);
}
