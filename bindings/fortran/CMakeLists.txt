# The module cweno. cmake/fortran.cmake has found that the compiler can build it.
set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
file(MAKE_DIRECTORY ${modules})
add_library(cweno_fortran STATIC descriptor.cpp flux_rows.cpp last_error.cpp
  cweno_c.f90 cweno_errors.f90 cweno_options.f90 cweno_calls.f90 cweno_pencils.f90 cweno.f90)
add_library(cweno::fortran ALIAS cweno_fortran)
set_target_properties(cweno_fortran PROPERTIES
  EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
target_include_directories(cweno_fortran
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}
  PUBLIC $<BUILD_INTERFACE:${modules}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/cweno/fortran>)
# The header is named in full, since its folder may also hold another compiler's standard headers.
set_source_files_properties(descriptor.cpp PROPERTIES
  COMPILE_DEFINITIONS CWENO_FORTRAN_BINDING_HEADER="${CWENO_FORTRAN_BINDING_HEADER}")
target_link_libraries(cweno_fortran PUBLIC cweno)
# Only Fortran calls the procedures that are bind(c), so their default integers need not be C's.
target_compile_options(cweno_fortran PRIVATE
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2018;-Wall;-Wno-c-binding-type;$<$<BOOL:${CWENO_WERROR}>:-Werror>>")
if(CWENO_INSTALL)
  install(TARGETS cweno_fortran EXPORT cweno)
  install(DIRECTORY ${modules}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/cweno/fortran)
endif()
