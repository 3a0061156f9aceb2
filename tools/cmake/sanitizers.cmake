# Instruments the kernel and all that links to it.

if(WEFT_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "WEFT_FUZZ needs clang: configure with -DCMAKE_CXX_COMPILER=clang++")
  endif()
  target_compile_options(weft_kernel PUBLIC -fsanitize=fuzzer-no-link)
  target_link_options(weft_kernel PUBLIC -fsanitize=fuzzer-no-link)
endif()

if(WEFT_SANITIZE)
  string(REPLACE "+" "," sanitizers "${WEFT_SANITIZE}")
  target_compile_options(weft_kernel PUBLIC
    -fsanitize=${sanitizers} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_link_options(weft_kernel PUBLIC -fsanitize=${sanitizers})
endif()
