add_executable(block_host main.cpp mesh.cpp own_weno.cpp problems.cpp)
target_link_libraries(block_host PRIVATE cweno::cweno)
target_compile_options(block_host PRIVATE -Wall -fopenmp-simd -fno-math-errno $<$<BOOL:${CWENO_WERROR}>:-Werror>)
# As such codes are built. Its own loop also gets fast math, so that the contest is a hard one.
if(NOT CMAKE_CROSSCOMPILING)
  target_compile_options(block_host PRIVATE -march=native)
endif()
set_source_files_properties(own_weno.cpp PROPERTIES COMPILE_OPTIONS -ffast-math)
find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_FOUND AND NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  target_link_libraries(block_host PRIVATE OpenMP::OpenMP_CXX)
else()
  target_compile_options(block_host PRIVATE -Wno-unknown-pragmas)
endif()

foreach(run "own;wave;8" "lean7;wave;8" "clamp7;wave;8" "lean7;rarefaction;8" "clamp7;rarefaction;8" "lean7;blast;8"
    "clamp7;blast;8" "clamp7;bullet;32" "own;slow-shock;64" "clamp7;slow-shock;64")
  list(JOIN run _ name)
  add_test(NAME Example.block_host_${name} COMMAND block_host ${run})
endforeach()
# The host's own loop, which does not project, leaves 11%.
add_test(NAME Example.block_host_clamp7_ripples_under_4_percent COMMAND block_host clamp7 slow-shock 64)
set_tests_properties(Example.block_host_clamp7_ripples_under_4_percent PROPERTIES
  PASS_REGULAR_EXPRESSION "ripples by [0-3]\\.")
