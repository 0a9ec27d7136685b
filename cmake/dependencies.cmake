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
if(NOT CWENO_XSIMD_INCLUDE_DIR)
  message(STATUS "cweno: xsimd 8.1 or later is not installed; fetching 14.2.0")
  FetchContent_Declare(cweno_xsimd GIT_REPOSITORY https://github.com/xtensor-stack/xsimd
    GIT_TAG 14.2.0 GIT_SHALLOW ON SOURCE_SUBDIR include)
  FetchContent_MakeAvailable(cweno_xsimd)
  set(CWENO_XSIMD_INCLUDE_DIR ${cweno_xsimd_SOURCE_DIR}/include)
endif()

set(CWENO_WITH_HWLOC OFF)
if(CWENO_HWLOC)
  find_path(CWENO_HWLOC_INCLUDE_DIR hwloc.h)
  find_library(CWENO_HWLOC_LIBRARY hwloc)
  if(CWENO_HWLOC_INCLUDE_DIR AND CWENO_HWLOC_LIBRARY)
    set(CWENO_WITH_HWLOC ON)
  else()
    message(STATUS "cweno: hwloc is not installed; the pool counts hardware threads and does not pin")
  endif()
endif()
