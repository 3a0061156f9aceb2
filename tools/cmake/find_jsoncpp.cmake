# Defines the target JsonCpp::JsonCpp if jsoncpp is found. The arguments go to find_package.
function(weft_find_jsoncpp)
  if(TARGET JsonCpp::JsonCpp)  # jsoncpp's package cannot be loaded twice
    return()
  endif()
  # The package of jsoncpp 1.9.5 asks for the policies of CMake 3.0, which CMake 4 refuses.
  # Being set in a function, this applies to that package alone.
  set(CMAKE_POLICY_VERSION_MINIMUM 3.10)
  find_package(jsoncpp ${ARGN})
endfunction()
