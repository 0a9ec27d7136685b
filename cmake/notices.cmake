# Collects the licence notices of what is compiled into the library, the command and the wheel.

# The package's own licence file if it can be found, and otherwise the notice atop its header.
function(cweno_add_notice name header)
  string(REGEX REPLACE "/include/.*" "" root ${header})
  string(TOLOWER ${name} package)
  file(GLOB files ${root}/share/doc/lib${package}-dev/copyright ${root}/share/licenses/${package}*/*
    ${root}/LICENSE ${root}/../${package}-*.dist-info/licenses/LICENSE)
  if(files)
    list(GET files 0 licence)
    file(READ ${licence} text)
  else()
    file(READ ${header} text LIMIT 4000)
    string(REGEX REPLACE "\n#(ifndef|pragma|include).*" "" text "${text}")
  endif()
  file(WRITE ${cweno_BINARY_DIR}/notices/${name}.txt "${text}")
endfunction()

function(cweno_add_notice_of_target name target header)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  string(REGEX MATCH "/[^>;]+" folder "${folders}")
  cweno_add_notice(${name} ${folder}/${header})
endfunction()
