#pragma once

#include <unistd.h>

#include <filesystem>

#include "tests/support.hpp"

namespace test {

// A folder that lasts for one test.
class Scratch : public testing::Test {
 protected:
  Scratch() { std::filesystem::create_directories(folder); }
  ~Scratch() override { std::filesystem::remove_all(folder); }

  std::string write(const std::string& name, const std::string& text) {
    std::ofstream(folder / name, std::ios::binary) << text;
    return folder / name;
  }

  std::string read(const std::string& name) {
    std::ostringstream text;
    text << std::ifstream(folder / name).rdbuf();
    return text.str();
  }

  std::filesystem::path folder = testing::TempDir() + "cweno-" + std::to_string(getpid());
};

}  // namespace test
