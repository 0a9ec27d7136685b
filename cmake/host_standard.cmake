# Has whatever links `target` compiled as C++20, which the C++ headers need. The top CMakeLists.txt
# calls this for the library and for the headers.
function(cweno_ask_hosts_for_cxx20 target)
  # A host whose only language is C or Fortran cannot be asked for a C++ standard.
  target_compile_features(${target} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
  # That does not reach .cu files, and CMake 3.25.1 refuses the feature cuda_std_20, so they get the
  # flag itself. nvcc has it from version 12, and a standard that the host has chosen stands.
  set(has_cxx20 $<VERSION_GREATER_EQUAL:$<CUDA_COMPILER_VERSION>,12>)
  set(is_open $<NOT:$<BOOL:$<TARGET_PROPERTY:CUDA_STANDARD>>>)
  target_compile_options(${target} INTERFACE $<$<AND:$<COMPILE_LANGUAGE:CUDA>,${has_cxx20},${is_open}>:-std=c++20>)
endfunction()
