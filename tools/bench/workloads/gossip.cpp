// Peers flood rumours over random links, in milliseconds. A link's delay is lognormal, so it has no
// minimum. The run ends when every rumour has died out.
#include <set>
#include <weft/weft.hpp>

constexpr weft::ObjectId peers = 1500;
constexpr int rumours = 600;

struct Rumour : weft::EventOf<Rumour> {
  int number = 0;
  void fields(auto& visit) { visit("number", number); }
};
struct Memory : weft::StateOf<Memory> {
  std::set<int> recent;
  long heard = 0;
  void fields(auto& visit) {
    visit("recent", recent);
    visit("heard", heard);
  }
};

class Peer : public weft::ObjectWith<Memory> {
 public:
  void initialize(weft::Context& context) override {
    Rumour rumour;
    rumour.number = static_cast<int>(context.self());
    if (rumour.number < rumours) context.send(context.self(), 50.0 * rumour.number, rumour);
  }

  void execute(weft::Context& context, const weft::Event& event) override {
    const Rumour& rumour = *event.as<Rumour>();
    std::set<int>& recent = state().recent;
    const bool is_stale = recent.size() == 32 && rumour.number < *recent.begin();
    if (is_stale || !recent.insert(rumour.number).second) return;
    if (recent.size() > 32) recent.erase(recent.begin());
    ++state().heard;
    for (int i = 0; i < 5; ++i) {
      context.send(context.random().below(peers), context.random().lognormal(3.7, 0.5), rumour);
    }
  }

  void finalize(weft::Results& results) const override { results.add("heard", state().heard); }
};

struct Gossip : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(peers, [](weft::ObjectId) { return Peer(); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<Gossip>("gossip", argc, argv); }
