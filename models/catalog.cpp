#include "catalog.hpp"

#include "circuit/circuit.hpp"
#include "epidemic/epidemic.hpp"
#include "packet/packet.hpp"
#include "pcs/pcs.hpp"
#include "phold/phold.hpp"
#include "queueing/queueing.hpp"
#include "raid/raid.hpp"

namespace weft::models {

template <class M>
constexpr Entry entry(std::string_view name, std::string_view summary) {
  return {name, summary, []() -> std::unique_ptr<Model> { return std::make_unique<M>(); }};
}

std::span<const Entry> catalog() {
  static constexpr Entry entries[] = {
      entry<Circuit>("circuit", "Gate-level logic simulation of an ISCAS .bench netlist"),
      entry<Epidemic>("epidemic", "An SEIR epidemic on a graph of contacts"),
      entry<Packet>("packet", "Data-flow operators, switches and arbiters, wired in the config"),
      entry<Pcs>("pcs", "A cellular network with channels, calls and hand-offs"),
      entry<Phold>("phold", "The standard synthetic load: events hop between objects at random"),
      entry<Queueing>("queueing", "Open and closed queueing networks, described in the config"),
      entry<Raid>("raid", "RAID-5 disk arrays with rotating parity"),
  };
  return entries;
}

}  // namespace weft::models
