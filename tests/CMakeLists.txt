if(CMAKE_CROSSCOMPILING AND EXISTS /usr/src/googletest)
  set(INSTALL_GTEST OFF)
  set(BUILD_GMOCK OFF CACHE BOOL "")
  add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)
else()
  cweno_need(GTest 1.11 https://github.com/google/googletest v1.15.2 INSTALL_GTEST BUILD_GMOCK)
endif()

add_executable(cweno_tests
  reference.cpp
  c/api_test.cpp
  cli/command_test.cpp cli/table_test.cpp
  kernels/bounds_test.cpp kernels/faults_test.cpp kernels/polynomial_test.cpp
  kernels/promises_test.cpp
  plan/grid_test.cpp
  pool/pool_test.cpp
  run/block_test.cpp run/characteristic_test.cpp run/misuse_test.cpp
  schemes/cell_test.cpp schemes/order_test.cpp
  solver/solver_test.cpp)
cweno_configure(cweno_tests)
# Quick to build, and quick enough to run.
target_compile_options(cweno_tests PRIVATE -O1)
set_target_properties(cweno_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
target_link_libraries(cweno_tests PRIVATE cweno_commands GTest::gtest_main ${CMAKE_DL_LIBS})
if(BUILD_SHARED_LIBS)
  target_sources(cweno_tests PRIVATE ${PROJECT_SOURCE_DIR}/src/pool/quota.cpp)  # it is not exported
endif()
string(JOIN " " emulator ${CMAKE_CROSSCOMPILING_EMULATOR})
target_compile_definitions(cweno_tests PRIVATE
  CWENO_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data" "CWENO_COMMAND=\"${emulator} '$<TARGET_FILE:cweno_cli>'\"")
add_dependencies(cweno_tests cweno_cli)
include(GoogleTest)
gtest_discover_tests(cweno_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  add_executable(allocation_tests run/allocation_test.cpp)
  cweno_configure(allocation_tests)
  target_compile_definitions(allocation_tests PRIVATE CWENO_TEST_DATA="")
  target_link_libraries(allocation_tests PRIVATE cweno_solver GTest::gtest_main)
  gtest_discover_tests(allocation_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endif()
if(CWENO_FORTRAN)
  add_executable(fortran_test fortran/module_test.f90)
  target_link_libraries(fortran_test PRIVATE cweno::fortran)
  add_test(NAME Fortran.Module COMMAND fortran_test)
endif()
if(CWENO_BENCH)
  # It stops if a baseline is wrong.
  add_test(NAME Bench.BaselinesAreRight COMMAND cweno_bench --benchmark_list_tests)
endif()
