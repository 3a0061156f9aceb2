# Defines the target weft::metis if METIS, which has no CMake package of its own, is found.

find_path(METIS_INCLUDE_DIR metis.h)
find_library(METIS_LIBRARY metis)
if(METIS_INCLUDE_DIR AND METIS_LIBRARY AND NOT TARGET weft::metis)
  add_library(weft::metis UNKNOWN IMPORTED)
  set_target_properties(weft::metis PROPERTIES
    IMPORTED_LOCATION "${METIS_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${METIS_INCLUDE_DIR}")
endif()
