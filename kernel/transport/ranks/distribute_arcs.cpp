#include "transport/ranks/distribute_arcs.hpp"

#include <vector>

#include "transport/ranks/exchange.hpp"

namespace weft::detail {

void distribute_arcs(ArcTable& arcs, const Territory& territory) {
  ProcessGroup& group = territory.group();
  if (!group.all_same(arcs.fingerprint())) {
    throw RunError("the ranks disagree on how the model's objects are connected");
  }
  if (!group.all_same(territory.placement().fingerprint())) {
    throw RunError("the ranks disagree on where the model's objects are placed");
  }
  if (arcs.is_whole()) return;

  // Twice this rank's present share is usually enough. Growing the vector would hold a third copy
  // of the arcs for a moment, while reserved pages that stay unused cost nothing.
  std::vector<Arc> own;
  own.reserve(2 * arcs.all().size());
  Exchange<Arc> exchange(group, [&own](const Arc& arc) { own.push_back(arc); });
  for (const Arc& arc : arcs.give_up()) exchange.send(territory.rank_of_object(arc.from), arc);
  exchange.finish();
  arcs.take_on(std::move(own));
}

}  // namespace weft::detail
