# How the project's sources are compiled, and its kernels once for each instruction set.

set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")  # a build for several gets the portable path
endif()
set(CWENO_X86 OFF)
if(processor MATCHES "^(x86_64|AMD64|amd64)$")
  set(CWENO_X86 ON)
  set(every_isa avx512 avx2 avx sse2)
elseif(processor MATCHES "^(aarch64|arm64)$")
  set(every_isa neon)
else()
  set(every_isa portable)
endif()
set(CWENO_ISAS "${every_isa}" CACHE STRING "The paths to build, fastest first")
if(NOT CWENO_ISAS MATCHES "portable|sse2|neon")
  message(FATAL_ERROR "CWENO_ISAS must hold a path that every CPU runs: sse2, neon or portable")
endif()
set(CWENO_KERNEL_FLAGS -O3 CACHE STRING "For checks, which -O1 builds sooner")
mark_as_advanced(CWENO_KERNEL_FLAGS)
# Each also turns off what lies above it, whatever the host's -march has turned on.
if(CWENO_X86)
  set(baseline -march=x86-64 -mtune=generic -mno-sse3 -mno-bmi -mno-bmi2 -mno-lzcnt -mno-popcnt -mno-movbe)
  set(CWENO_FLAGS_portable ${baseline})
  set(CWENO_FLAGS_sse2 ${baseline})
  set(CWENO_FLAGS_avx ${baseline} -mavx)
  set(CWENO_FLAGS_avx2 ${baseline} -mavx2 -mfma)
  set(CWENO_FLAGS_avx512 ${baseline} -mavx512f -mavx512cd -mavx512dq -mfma)
endif()

list(TRANSFORM CWENO_ISAS REPLACE ".+" "X(\\0, a, b)" OUTPUT_VARIABLE paths)
list(JOIN paths " " paths)
file(CONFIGURE OUTPUT generated/built_isas.hpp CONTENT "#define CWENO_BUILT_ISAS(X, a, b) ${paths}\n")

# A large frame must not step over a thread's guard page. Apple's compilers probe without being asked.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag("-Werror -fstack-clash-protection" CWENO_HAS_STACK_PROBES)

function(cweno_configure target)
  set(stack_probes $<$<BOOL:${CWENO_HAS_STACK_PROBES}>:-fstack-clash-protection>)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE ${cweno_SOURCE_DIR} ${cweno_SOURCE_DIR}/include)
  # The promises about bits need every rounding to be where the source puts it, whatever the host's flags.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off ${stack_probes} -Wall -Wextra -Wpedantic
    $<$<BOOL:${CWENO_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE ${cweno_BINARY_DIR}/generated)
  target_compile_definitions(${target} PRIVATE CWENO_VERSION="${cweno_VERSION}")
endfunction()

# Adds the sources to `target` for each instruction set, with CWENO_TABLE set to cweno_ISA_SUFFIX. They
# compute in double, unless the suffix is float.
function(cweno_add_kernels target suffix)
  set(real double)
  if(suffix STREQUAL float)
    set(real float)
  endif()
  foreach(isa ${CWENO_ISAS})
    set(table cweno_${isa}_${suffix})
    add_library(${table} OBJECT ${ARGN})
    cweno_configure(${table})
    set_target_properties(${table} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF UNITY_BUILD ${CWENO_UNITY})
    target_include_directories(${table} SYSTEM PRIVATE ${CWENO_XSIMD_INCLUDE_DIR})
    target_compile_definitions(${table} PRIVATE
      CWENO_ISA_${isa} CWENO_REAL=${real} CWENO_PATH=${isa}_${real} CWENO_TABLE=${table})
    target_compile_options(${table} PRIVATE ${CWENO_KERNEL_FLAGS} -fno-lto -fno-math-errno ${CWENO_FLAGS_${isa}})
    if(target STREQUAL cweno)  # its kernels are vectors already, and GCC would pack their addresses too
      target_compile_options(${table} PRIVATE -fno-tree-vectorize -fno-tree-slp-vectorize)
    endif()
    # So that a loop's speed does not depend on where the linker puts it.
    target_compile_options(${table} PRIVATE -falign-functions=64)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # GCC keeps a struct of vectors in memory unless it is allowed to split one that large.
      target_compile_options(${table} PRIVATE -fno-gnu-unique --param=sra-max-scalarization-size-Ospeed=4096)
      if(target STREQUAL cweno)
        target_compile_definitions(${table} PRIVATE CWENO_FLATTENED)
        if(isa STREQUAL avx512)  # takes 5% off cwz753's faces on Ice Lake
          target_compile_options(${table} PRIVATE -mtune=skylake-avx512)
        endif()
      endif()
    endif()
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${table}>)
  endforeach()
endfunction()
