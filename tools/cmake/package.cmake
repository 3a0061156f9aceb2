# `cmake --install` gives a package that can be moved, and `cpack` a .deb of it.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/weft)

set_target_properties(weft_kernel PROPERTIES EXPORT_NAME kernel)
install(TARGETS weft weft_kernel EXPORT weft-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT weft-targets NAMESPACE weft:: DESTINATION ${package_dir})
install(DIRECTORY kernel/include/weft TYPE INCLUDE)

configure_file(${CMAKE_CURRENT_LIST_DIR}/weft-config.cmake.in package/weft-config.cmake @ONLY)
write_basic_package_version_file(package/weft-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/package/weft-config.cmake
  ${PROJECT_BINARY_DIR}/package/weft-config-version.cmake
  ${CMAKE_CURRENT_LIST_DIR}/find_jsoncpp.cmake
  ${CMAKE_CURRENT_LIST_DIR}/find_metis.cmake
  DESTINATION ${package_dir})

if(TARGET weft_program)
  # The program finds the examples by this layout.
  install(TARGETS weft_program DESTINATION bin)
  install(DIRECTORY config DESTINATION share/weft)
endif()
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md TYPE DOC OPTIONAL)

if(weft_is_top_level)
  # dpkg-shlibdeps finds what the program needs; these are for building a model.
  set(depends libfmt-dev libtbb-dev libjsoncpp-dev libboost-program-options-dev)
  if(weft_has_mpi)
    list(APPEND depends mpi-default-dev)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS mpi-default-bin)
  endif()
  if(weft_has_metis)
    list(APPEND depends libmetis-dev)
  endif()
  list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, make | ninja-build, g++ | clang")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Weft project" CACHE STRING "The maintainer named in the .deb")
  set(CPACK_PACKAGE_DESCRIPTION
    "The weft program, its example configs, and the C++ library for writing models.")
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
