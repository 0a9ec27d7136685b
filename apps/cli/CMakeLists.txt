# All but main, for the tests.
add_library(cweno_commands STATIC
  columns.cpp output.cpp remap.cpp reconstruct.cpp run.cpp
  ../table/fields.cpp ../table/layout.cpp ../table/lines.cpp ../table/numbered_header.cpp
  ../table/table.cpp ../table/totals.cpp)
cweno_configure(cweno_commands)
set_target_properties(cweno_commands PROPERTIES UNITY_BUILD ${CWENO_UNITY} UNITY_BUILD_BATCH_SIZE 0)
# Header-only, so that an installed command does not depend on one release of fmt.
find_package(Iconv REQUIRED)
target_link_libraries(cweno_commands PUBLIC cweno_solver fmt::fmt-header-only Iconv::Iconv)
# Only `cweno accuracy` needs quadruple precision, which some platforms lack.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("static_assert(__LDBL_MANT_DIG__ >= 113); int main() {}" CWENO_LONG_DOUBLE_IS_QUAD)
set(CMAKE_REQUIRED_LIBRARIES quadmath)
check_cxx_source_compiles("extern \"C\" __float128 expq(__float128); int main() { return expq(0); }" CWENO_HAS_QUADMATH)
if(CWENO_LONG_DOUBLE_IS_QUAD OR CWENO_HAS_QUADMATH)
  target_sources(cweno_commands PRIVATE accuracy.cpp quad.cpp)
  target_compile_definitions(cweno_commands PUBLIC CWENO_HAS_QUAD)
  target_link_libraries(cweno_commands PUBLIC $<$<BOOL:${CWENO_HAS_QUADMATH}>:quadmath>)
endif()
# Software arithmetic gains nothing from the time that it takes to optimise.
set_source_files_properties(quad.cpp main.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(cweno_cli main.cpp)
cweno_configure(cweno_cli)
target_link_libraries(cweno_cli PRIVATE cweno_commands CLI11::CLI11)
set_target_properties(cweno_cli PROPERTIES
  OUTPUT_NAME cweno RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(IS_ABSOLUTE ${CMAKE_INSTALL_LIBDIR})
    set_target_properties(cweno_cli PROPERTIES INSTALL_RPATH ${CMAKE_INSTALL_LIBDIR})
  else()
    set_target_properties(cweno_cli PROPERTIES INSTALL_RPATH $<IF:$<BOOL:${APPLE}>,@loader_path,$ORIGIN>/${to_library})
  endif()
endif()
if(CWENO_INSTALL)
  install(TARGETS cweno_cli)
endif()
