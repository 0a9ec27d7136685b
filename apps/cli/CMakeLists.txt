# All but main, for the tests.
add_library(cweno_commands STATIC
  accuracy.cpp output.cpp quad.cpp reconstruct.cpp run.cpp
  ../table/fields.cpp ../table/format.cpp ../table/lines.cpp ../table/table.cpp)
cweno_configure(cweno_commands)
# Header-only, so that an installed command does not depend on one release of fmt.
target_link_libraries(cweno_commands PUBLIC cweno_solver fmt::fmt-header-only)
if(CWENO_X86)
  target_link_libraries(cweno_commands PUBLIC quadmath)
endif()
# Software arithmetic gains nothing from the time that it takes to optimise.
set_source_files_properties(quad.cpp main.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(cweno_cli main.cpp)
cweno_configure(cweno_cli)
target_link_libraries(cweno_cli PRIVATE cweno_commands CLI11::CLI11)
set_target_properties(cweno_cli PROPERTIES
  OUTPUT_NAME cweno RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(BUILD_SHARED_LIBS)
  set_target_properties(cweno_cli PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
endif()
if(CWENO_INSTALL)
  install(TARGETS cweno_cli)
endif()
