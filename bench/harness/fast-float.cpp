// Times a hand-written reader of the scene as ASCII PCD, ASCII PLY, XYZ or CSV. It knows the columns when it is
// compiled, and reads the file in pieces that stay in the cache.
#include <fast_float/fast_float.h>

#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string_view>

#include "timing.h"

#pragma pack(push, 1)
struct Position {
  float x, y, z;
};
struct Point {
  float x, y, z, intensity;
  std::uint16_t ring;
};
#pragma pack(pop)

constexpr std::size_t kPieceBytes = 1 << 18;

// Reads one value, and steps over the separator after it.
template <typename Value>
inline Value next(const char*& at, const char* end) {
  Value value{};
  std::errc error;
  if constexpr (std::is_floating_point_v<Value>) {
    const auto result = fast_float::from_chars(at, end, value);
    at = result.ptr + 1, error = result.ec;
  } else {
    const auto result = std::from_chars(at, end, value);
    at = result.ptr + 1, error = result.ec;
  }
  if (error != std::errc()) throw std::runtime_error("a value is no number");
  return value;
}

template <typename Row>
inline Row nextRow(const char*& at, const char* end) {
  const float x = next<float>(at, end), y = next<float>(at, end), z = next<float>(at, end);
  if constexpr (std::is_same_v<Row, Position>) return {x, y, z};
  else return {x, y, z, next<float>(at, end), next<std::uint16_t>(at, end)};
}

struct Header {
  std::size_t length = 0;
  std::size_t points = SIZE_MAX;  // Where the header does not say.
};

Header parseHeader(std::string_view text, const std::string& extension) {
  const auto after = [&](std::string_view words) { return text.find(words) + words.size(); };
  const auto numberAfter = [&](std::string_view words) { return std::strtoul(&text[after(words)], nullptr, 10); };
  if (extension == ".pcd") return {after("DATA ascii\n"), numberAfter("\nPOINTS ")};
  if (extension == ".ply") return {after("end_header\n"), numberAfter("element vertex ")};
  return {extension == ".csv" ? after("\n") : 0};
}

template <typename Row>
void readRows(const std::filesystem::path& path, std::vector<Row>& rows) {
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (!file) throw std::runtime_error("cannot open the input");
  std::vector<char> piece(kPieceBytes);
  std::size_t filled = std::fread(piece.data(), 1, piece.size(), file);
  const Header header = parseHeader({piece.data(), filled}, path.extension());
  // Without a count, a guess of 8 bytes for each value spares the vector its growing.
  rows.reserve(header.points != SIZE_MAX ? header.points : std::filesystem::file_size(path) / (2 * sizeof(Row)));
  for (const char* at = piece.data() + header.length; filled > 0 && rows.size() < header.points; at = piece.data()) {
    const char* end = piece.data() + std::string_view(piece.data(), filled).rfind('\n') + 1;
    if (end == piece.data()) throw std::runtime_error("a line has no end");
    while (at < end && rows.size() < header.points) {
      rows.push_back(nextRow<Row>(at, end));
      while (at < end && *at <= ' ') at++;
    }
    const std::size_t kept = piece.data() + filled - end;
    std::memmove(piece.data(), end, kept);
    filled = kept + std::fread(piece.data() + kept, 1, piece.size() - kept, file);
  }
  std::fclose(file);
}

template <typename Row>
void timeReading(const Request& request) {
  std::vector<Row> rows;
  const auto ms = timeRuns(request, [&] { rows = std::vector<Row>(); }, [&] { readRows(request.input, rows); });
  const auto dump = [&](const std::string& name, auto valueOf) {
    std::vector<float> values;
    for (const Row& row : rows) values.push_back(valueOf(row));
    dumpColumn(request, name, values);
  };
  dump("x", [](const Row& row) { return row.x; });
  dump("y", [](const Row& row) { return row.y; });
  dump("z", [](const Row& row) { return row.z; });
  if constexpr (std::is_same_v<Row, Point>) {
    dump("intensity", [](const Row& row) { return row.intensity; });
    dump("ring", [](const Row& row) { return row.ring; });
  }
  report(ms);
}

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  if (std::filesystem::path(request.input).extension() == ".xyz") timeReading<Position>(request);
  else timeReading<Point>(request);
}
