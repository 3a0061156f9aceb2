# Links MPI and METIS into the kernel where they are found. Only the kernel's own sources see
# WEFT_HAVE_MPI and WEFT_HAVE_METIS.

set(weft_has_mpi OFF)
if(WEFT_USE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)  # the C interface is enough
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    set(weft_has_mpi ON)
    target_compile_definitions(weft_kernel PRIVATE WEFT_HAVE_MPI)
    target_link_libraries(weft_kernel PRIVATE MPI::MPI_CXX)
  endif()
endif()

set(weft_has_metis OFF)
if(WEFT_USE_METIS)
  include(${CMAKE_CURRENT_LIST_DIR}/find_metis.cmake)
  if(TARGET weft::metis)
    set(weft_has_metis ON)
    target_compile_definitions(weft_kernel PRIVATE WEFT_HAVE_METIS)
    target_link_libraries(weft_kernel PRIVATE weft::metis)
  endif()
endif()

message(STATUS "Weft: MPI ${weft_has_mpi}, METIS ${weft_has_metis}")
