// What the C++ harnesses share. Each is run as: PROGRAM TASK INPUT OUTPUT ENCODING RUNS SECONDS
#pragma once

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

struct Request {
  std::string task, input, output, encoding;
  std::size_t runs;
  double seconds;
};

inline Request parseRequest(int argc, char** argv) {
  if (argc != 7) {
    std::cerr << "usage: " << argv[0] << " TASK INPUT OUTPUT ENCODING RUNS SECONDS\n";
    std::exit(2);
  }
  return {argv[1], argv[2], argv[3], argv[4], std::stoul(argv[5]), std::stod(argv[6])};
}

// Each run's milliseconds, the warm-up first. Every run writes a new file, and `reset` is not timed.
template <typename Reset, typename Run>
std::vector<double> timeRuns(const Request& request, Reset reset, Run run) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> ms;
  const auto deadline = Clock::now() + std::chrono::duration<double>(request.seconds);
  do {
    std::filesystem::remove(request.output);
    reset();
    const auto start = Clock::now();
    run();
    ms.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  } while (ms.size() <= request.runs && Clock::now() < deadline);
  return ms;
}

// Prints the line of JSON that the benchmark reads. `more` is further members, each after a comma.
inline void report(const std::vector<double>& ms, const std::string& more = "") {
  std::cout << "{\"ms\": [";
  for (std::size_t i = 0; i < ms.size(); i++) std::cout << (i > 0 ? ", " : "") << ms[i];
  std::cout << "]" << more << "}\n";
}

inline std::vector<char> readFile(const std::filesystem::path& path) {
  std::vector<char> bytes(std::filesystem::file_size(path));
  std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size());
  return bytes;
}

// Leaves a column at OUTPUT.NAME for the check.
inline void dumpColumn(const Request& request, const std::string& name, const std::vector<float>& values) {
  std::ofstream(request.output + "." + name, std::ios::binary)
      .write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float));
}
