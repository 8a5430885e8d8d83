// Visits the points of each PointCloud2 in an MCAP file with zstd chunks. It does less than a real reader: it goes
// front to back without the index, keeps one buffer for all chunks, and verifies no checksum.
#include <zstd.h>

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <string_view>

#include "timing.h"

namespace {

constexpr std::size_t kMagic = 8, kRecordHead = 9, kMessageHead = 22, kEncapsulation = 4;
constexpr char kMessage = 5, kChunk = 6, kDataEnd = 15;

template <typename T>
T load(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

// The `data` member of a PointCloud2 in little-endian CDR.
std::string_view pointsOf(const char* cdr) {
  std::size_t at = 8;  // past the stamp
  const auto word = [&] {
    at = (at + 3) / 4 * 4 + 4;
    return load<std::uint32_t>(cdr + at - 4);
  };
  const auto skipString = [&] {
    const std::size_t length = word();
    at += length;
  };
  skipString(), word(), word();  // frame_id, height, width
  for (auto fields = word(); fields > 0; fields--) skipString(), word(), at++, word();
  at++, word(), word();  // is_bigendian, point_step, row_step
  const std::size_t size = word();
  return {cdr + at, size};
}

template <typename Visit>
void visitClouds(const std::string& path, Visit visit) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  ZSTD_DCtx* context = ZSTD_createDCtx();
  std::vector<char> record, records;
  std::fseek(file, kMagic, SEEK_SET);
  for (char head[kRecordHead]; std::fread(head, kRecordHead, 1, file) == 1 && head[0] != kDataEnd;) {
    record.resize(load<std::uint64_t>(head + 1));
    if (std::fread(record.data(), 1, record.size(), file) != record.size()) std::exit(1);
    if (head[0] != kChunk) continue;
    records.resize(load<std::uint64_t>(&record[16]));
    const char* stored = &record[32] + load<std::uint32_t>(&record[28]) + 8;
    const auto size = ZSTD_decompressDCtx(context, records.data(), records.size(), stored, load<std::uint64_t>(stored - 8));
    if (size != records.size()) std::exit(1);
    for (std::size_t at = 0; at < size; at += kRecordHead + load<std::uint64_t>(&records[at + 1])) {
      if (records[at] == kMessage) visit(pointsOf(&records[at + kRecordHead + kMessageHead + kEncapsulation]));
    }
  }
  ZSTD_freeDCtx(context);
  std::fclose(file);
}

}  // namespace

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  std::size_t clouds = 0;
  const auto ms = timeRuns(
      request, [&] { clouds = 0; }, [&] { visitClouds(request.input, [&](std::string_view) { clouds++; }); });
  // The check hashes the points, which a pass of its own leaves at OUTPUT.points.
  std::ofstream points(request.output + ".points", std::ios::binary);
  visitClouds(request.input, [&](std::string_view data) { points << data; });
  report(ms, ", \"clouds\": " + std::to_string(clouds));
}
