cweno_need(benchmark 1.7 https://github.com/google/benchmark v1.8.5
  BENCHMARK_ENABLE_TESTING BENCHMARK_ENABLE_INSTALL)
cweno_need(nlohmann_json 3.9 https://github.com/nlohmann/json v3.11.3)

add_library(cweno_workloads STATIC check_baselines.cpp fluxes.cpp modules.cpp pencils.cpp rows.cpp study.cpp
  workloads.cpp yardsticks.cpp ../examples/block_host/mesh.cpp ../examples/block_host/own_weno.cpp)
target_compile_options(cweno_workloads PRIVATE -fopenmp-simd -Wno-unknown-pragmas)
cweno_configure(cweno_workloads)
set_target_properties(cweno_workloads PROPERTIES UNITY_BUILD ${CWENO_UNITY} UNITY_BUILD_BATCH_SIZE 8)
target_link_libraries(cweno_workloads PUBLIC cweno_solver fmt::fmt-header-only)
cweno_add_kernels(cweno_workloads fma fma.cpp)
cweno_add_kernels(cweno_workloads baselines baselines.cpp)
cweno_add_kernels(cweno_workloads flux_baseline flux_baseline.cpp)
cweno_add_kernels(cweno_workloads header_only header_only.cpp)
set_source_files_properties(header_only.cpp PROPERTIES COMPILE_OPTIONS "-fopenmp-simd;-ffp-contract=fast")
set(best_flags -ffast-math -ffp-contract=fast)
if(CWENO_X86)
  list(APPEND best_flags -mprefer-vector-width=512)
endif()
set_source_files_properties(baselines.cpp flux_baseline.cpp PROPERTIES COMPILE_OPTIONS "${best_flags}")

if(CWENO_X86)
  add_library(cweno_operations OBJECT EXCLUDE_FROM_ALL operations.cpp)
  cweno_configure(cweno_operations)
  target_include_directories(cweno_operations SYSTEM PRIVATE ${CWENO_XSIMD_INCLUDE_DIR})
  target_compile_options(cweno_operations PRIVATE -DCWENO_ISA_avx2 -DCWENO_REAL=double -DCWENO_PATH=avx2 ${CWENO_FLAGS_avx2})
endif()

add_executable(cweno_bench micro.cpp)
add_executable(cweno_measure measure.cpp)
foreach(program cweno_bench cweno_measure)
  cweno_configure(${program})
  target_link_libraries(${program} PRIVATE cweno_workloads)
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endforeach()
target_link_libraries(cweno_bench PRIVATE benchmark::benchmark)
target_link_libraries(cweno_measure PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(measure.cpp PROPERTIES COMPILE_OPTIONS -O1)

list(GET CWENO_ISAS 0 fastest)
target_compile_definitions(cweno_measure PRIVATE
  "CWENO_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\""
  "CWENO_FLAGS=\"${CMAKE_CXX_FLAGS} $<JOIN:$<TARGET_PROPERTY:cweno_${fastest}_double,COMPILE_OPTIONS>, >\"")
