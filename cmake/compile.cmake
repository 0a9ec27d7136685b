# How the project's sources are compiled, and its kernels once for each instruction set.

set(CWENO_X86 OFF)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(CWENO_X86 ON)
  set(every_isa avx512 avx2 avx sse2 portable)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(every_isa neon portable)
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

function(cweno_configure target)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE ${cweno_SOURCE_DIR} ${cweno_SOURCE_DIR}/include)
  # The promises about bits need every rounding to be where the source puts it, whatever the host's flags.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -Wall -Wextra -Wpedantic
    $<$<BOOL:${CWENO_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE ${cweno_BINARY_DIR}/generated)
  target_compile_definitions(${target} PRIVATE CWENO_VERSION="${cweno_VERSION}")
endfunction()

# Adds `source` to `target` for each instruction set, with its table named cweno_ISA_SUFFIX. Further
# arguments are definitions.
#
# The linker would merge an inline function with its twin from another instruction set, and an old
# CPU could then meet a new instruction. So on ELF each object keeps its table as its only global
# symbol. Elsewhere the guard is that the kernels are always optimised, and so fully inlined.
function(cweno_add_kernels target suffix source)
  foreach(isa ${CWENO_ISAS})
    set(table cweno_${isa}_${suffix})
    add_library(${table} OBJECT ${source})
    cweno_configure(${table})
    set_target_properties(${table} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF UNITY_BUILD OFF)
    target_include_directories(${table} SYSTEM PRIVATE ${CWENO_XSIMD_INCLUDE_DIR})
    target_compile_definitions(${table} PRIVATE CWENO_ISA_${isa} CWENO_TABLE=${table} ${ARGN})
    target_compile_options(${table} PRIVATE ${CWENO_KERNEL_FLAGS} -fno-lto -fno-math-errno ${CWENO_FLAGS_${isa}})
    # So that a loop's speed does not depend on where the linker puts it.
    target_compile_options(${table} PRIVATE -falign-functions=64)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # GCC keeps a struct of vectors in memory unless it is allowed to split one that large.
      target_compile_options(${table} PRIVATE -fno-gnu-unique --param=sra-max-scalarization-size-Ospeed=4096)
      if(source MATCHES "kernels/(sweeps|columns|box)")
        target_compile_definitions(${table} PRIVATE CWENO_FLATTENED)
      elseif(CWENO_X86 AND source STREQUAL kernels/fused.cpp)
        # The steps are ordered so that long chains overlap, which GCC's last scheduler undoes.
        target_compile_options(${table} PRIVATE -fno-schedule-insns2)
      endif()
    endif()
    if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND CMAKE_OBJCOPY)
      set(object ${CMAKE_CURRENT_BINARY_DIR}/$<CONFIG>_${table}.o)
      add_custom_command(OUTPUT ${object}
        COMMAND ${CMAKE_OBJCOPY} -R .group --keep-global-symbol=${table} $<TARGET_OBJECTS:${table}> ${object}
        DEPENDS ${table} $<TARGET_OBJECTS:${table}> VERBATIM)
      target_sources(${target} PRIVATE ${object})
    else()
      target_sources(${target} PRIVATE $<TARGET_OBJECTS:${table}>)
    endif()
  endforeach()
endfunction()

function(cweno_add_kernels_in_both_precisions target name)
  foreach(real double float)
    cweno_add_kernels(${target} ${name}_${real} kernels/${name}.cpp CWENO_REAL=${real})
  endforeach()
endfunction()
