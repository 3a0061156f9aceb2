#include "time_warp/gvt/algorithms.hpp"

#include "time_warp/gvt/mattern.hpp"
#include "time_warp/gvt/pgvt.hpp"

namespace weft::detail {
namespace {

template <class Algorithm>
std::unique_ptr<Gvt> make_gvt(Courier& courier, Time lookahead) {
  return std::make_unique<Algorithm>(courier, lookahead);
}

}  // namespace

std::span<const GvtAlgorithm> gvt_algorithms() {
  static constexpr GvtAlgorithm table[] = {
      {"mattern", make_gvt<Mattern>},
      {"pgvt", make_gvt<Pgvt>},
  };
  return table;
}

}  // namespace weft::detail
