// Times a hand-written writer of the scene as ASCII PCD, ASCII PLY or CSV. It knows the columns when it is compiled,
// prints the fewest digits that give each float back, and writes pieces that stay in the cache.
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <stdexcept>

#include "timing.h"

#pragma pack(push, 1)
struct Point {
  float x, y, z, intensity;
  std::uint16_t ring;
};
#pragma pack(pop)

constexpr std::size_t kPieceBytes = 1 << 18;
constexpr std::size_t kLongestNumber = 24;
constexpr std::size_t kLongestRow = 5 * (kLongestNumber + 1);

std::string headerFor(const std::string& extension, std::size_t points) {
  const std::string count = std::to_string(points);
  if (extension == ".csv") return "x,y,z,intensity,ring\n";
  if (extension == ".ply") {
    return "ply\nformat ascii 1.0\nelement vertex " + count +
           "\nproperty float x\nproperty float y\nproperty float z\nproperty float intensity\n"
           "property ushort ring\nend_header\n";
  }
  return "VERSION 0.7\nFIELDS x y z intensity ring\nSIZE 4 4 4 4 2\nTYPE F F F F U\nCOUNT 1 1 1 1 1\nWIDTH " + count +
         "\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS " + count + "\nDATA ascii\n";
}

template <typename Value>
inline char* print(char* at, Value value, char after) {
  at = std::to_chars(at, at + kLongestNumber, value).ptr;
  *at = after;
  return at + 1;
}

void writeRows(const std::filesystem::path& path, const Point* points, std::size_t count) {
  std::FILE* file = std::fopen(path.c_str(), "wb");
  if (!file) throw std::runtime_error("cannot open the output");
  std::setvbuf(file, nullptr, _IONBF, 0);
  std::fputs(headerFor(path.extension(), count).c_str(), file);
  const char separator = path.extension() == ".csv" ? ',' : ' ';
  std::vector<char> piece(kPieceBytes + kLongestRow);
  for (const Point *point = points, *end = points + count; point < end;) {
    char* at = piece.data();
    for (; point < end && at < piece.data() + kPieceBytes; point++) {
      at = print(at, point->x, separator);
      at = print(at, point->y, separator);
      at = print(at, point->z, separator);
      at = print(at, point->intensity, separator);
      at = print(at, point->ring, '\n');
    }
    std::fwrite(piece.data(), 1, at - piece.data(), file);
  }
  if (std::ferror(file) || std::fclose(file) != 0) throw std::runtime_error("cannot write the output");
}

int main(int argc, char** argv) {
  const Request request = parseRequest(argc, argv);
  const std::vector<char> scene = readFile(request.input);
  const auto* points = reinterpret_cast<const Point*>(scene.data());
  report(timeRuns(request, [] {}, [&] { writeRows(request.output, points, scene.size() / sizeof(Point)); }));
}
