# Links Boost.Graph, where it is found, into the bundled models, which read DOT and GraphML with it.
# The installed libraries do not use it.

find_package(Boost CONFIG QUIET OPTIONAL_COMPONENTS graph)
if(TARGET Boost::graph)
  target_link_libraries(weft_models PRIVATE Boost::graph)
  # Its headers are large and declare many names, so the one file that has them is compiled apart.
  set_source_files_properties(models/epidemic/graph_files/boost_graph.cpp PROPERTIES
    COMPILE_DEFINITIONS WEFT_HAVE_BOOST_GRAPH SKIP_UNITY_BUILD_INCLUSION ON)
else()
  message(STATUS "Weft: DOT and GraphML files will be refused, as Boost.Graph is not found")
endif()
