include(FetchContent)

# Finds a package, or else fetches a pinned release of it. Further arguments are options of that
# package to turn off.
macro(cweno_need name least repository tag)
  find_package(${name} ${least} QUIET CONFIG)
  if(NOT ${name}_FOUND)
    message(STATUS "cweno: ${name} ${least} or later is not installed; fetching ${tag}")
    set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
    foreach(unwanted ${ARGN})
      set(${unwanted} OFF)
    endforeach()
    FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON)
    FetchContent_MakeAvailable(${name})
  endif()
endmacro()

# Only xsimd's headers are needed, so it adds nothing to a host's targets or install.
find_path(CWENO_XSIMD_INCLUDE_DIR xsimd/types/xsimd_batch.hpp DOC "The headers of xsimd 8.1 or later")
if(CWENO_XSIMD_INCLUDE_DIR)
  file(STRINGS ${CWENO_XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp lines REGEX "define XSIMD_VERSION_M")
  string(REGEX REPLACE "[^0-9]+([0-9]+)[^0-9]+([0-9]+).*" "\\1.\\2" xsimd_version "${lines}")
endif()
if(NOT CWENO_XSIMD_INCLUDE_DIR OR xsimd_version VERSION_LESS 8.1)
  message(STATUS "cweno: xsimd 8.1 or later is not installed; fetching 14.2.0")
  FetchContent_Declare(cweno_xsimd GIT_REPOSITORY https://github.com/xtensor-stack/xsimd
    GIT_TAG 14.2.0 GIT_SHALLOW ON SOURCE_SUBDIR include)
  FetchContent_MakeAvailable(cweno_xsimd)
  set(CWENO_XSIMD_INCLUDE_DIR ${cweno_xsimd_SOURCE_DIR}/include)
endif()

cweno_add_notice(xsimd ${CWENO_XSIMD_INCLUDE_DIR}/xsimd/xsimd.hpp)

set(CWENO_WITH_HWLOC OFF)
if(CWENO_HWLOC)
  find_path(CWENO_HWLOC_INCLUDE_DIR hwloc.h)
  find_library(CWENO_HWLOC_LIBRARY hwloc)
  if(CWENO_HWLOC_INCLUDE_DIR)
    file(STRINGS ${CWENO_HWLOC_INCLUDE_DIR}/hwloc.h lines REGEX "define HWLOC_API_VERSION 0x")
    string(REGEX MATCH "0x[0-9a-f]+" hwloc_version "${lines}")
  endif()
  # An older one rebinds the calling thread while it looks at the machine.
  if(CWENO_HWLOC_LIBRARY AND hwloc_version STRGREATER_EQUAL 0x00020500)
    set(CWENO_WITH_HWLOC ON)
  else()
    message(STATUS "cweno: hwloc 2.5 or later is not installed; the pool counts hardware threads and does not pin")
  endif()
endif()
