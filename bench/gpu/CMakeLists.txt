# A project of its own, which checks and times the header-only form on an NVIDIA GPU. It needs an
# installed cweno:  cmake -S bench/gpu -B build/gpu -DCMAKE_PREFIX_PATH=~/.local
cmake_minimum_required(VERSION 3.24)
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(CMAKE_CUDA_ARCHITECTURES native)
endif()
set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build")
project(cweno_gpu CXX CUDA)
find_package(cweno REQUIRED)

add_executable(cweno_gpu baselines.cu check.cu main.cu timing.cu)
target_include_directories(cweno_gpu PRIVATE ../..)
target_link_libraries(cweno_gpu PRIVATE cweno::cweno)

# cweno's kernels get the flags that the manual advises, and the baselines get the fastest ones.
# The check compares bits with the host, which must therefore have fused multiply-adds too.
set(exact --fmad=false -Xcompiler=-ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  list(APPEND exact -Xcompiler=-mfma)
endif()
set_source_files_properties(check.cu timing.cu PROPERTIES COMPILE_OPTIONS "${exact}")
set_source_files_properties(baselines.cu PROPERTIES COMPILE_OPTIONS --use_fast_math)
