// A 3-D torus network with dimension-order routing, credits and bubble flow control. Each node is
// a router and a host. Time is in nanoseconds.
#pragma once

#include <algorithm>
#include <array>

#include "containers.hpp"

constexpr int dims = 3, ports = 2 * dims;

struct Net {
  int side = 8, slots = 32, chunks = 8;
  double wire = 16, pipeline = 50, credit = 4, gap = 2200;
  weft::ObjectId nodes() const { return side * side * side; }
  int stride(int d) const { return d == 0 ? 1 : d == 1 ? side : side * side; }
  int at(int node, int d) const { return node / stride(d) % side; }
  weft::ObjectId next(int node, int port) const {
    const int d = port / 2, here = at(node, d);
    return node + ((here + (port % 2 ? 1 : side - 1)) % side - here) * stride(d);
  }
  int route(int node, int to) const {
    for (int d = 0; d < dims; ++d)
      if (const int up = (at(to, d) - at(node, d) + side) % side) return 2 * d + (up <= side / 2);
    return -1;
  }
};
constexpr double least_jitter = 0.5;
inline double jitter(weft::Context& c) { return c.random().uniform(least_jitter, 1.25); }

struct Chunk {
  weft::ObjectId source = 0, target = 0, upstream = 0;
  int via = 0, hops = 0;
  bool last = false;
  weft::Time born = 0;
  void fields(auto& v) {
    v("source", source);
    v("target", target);
    v("upstream", upstream);
    v("via", via);
    v("hops", hops);
    v("last", last);
    v("born", born);
  }
};
struct Tick : weft::EventOf<Tick> {};
struct Post : weft::EventOf<Post> {
  Chunk chunk;
  void fields(auto& v) { v("chunk", chunk); }
};
struct Hop : weft::EventOf<Hop> {
  Chunk chunk;
  void fields(auto& v) { v("chunk", chunk); }
};
struct Pump : weft::EventOf<Pump> {
  int port = 0;
  void fields(auto& v) { v("port", port); }
};
struct Credit : weft::EventOf<Credit> {
  int port = 0;
  void fields(auto& v) { v("port", port); }
};

struct HostState : weft::StateOf<HostState> {
  long posted = 0;
  weft::Tally latency, hops;
  void fields(auto& v) {
    v("posted", posted);
    v("latency", latency);
    v("hops", hops);
  }
};
class Host : public weft::ObjectWith<HostState> {
 public:
  explicit Host(const Net& net) : net_(net) {}
  void initialize(weft::Context& c) override {
    c.send(c.self(), c.random().exponential(net_.gap), Tick());
  }
  void execute(weft::Context& c, const weft::Event& e) override {
    if (const auto* got = e.as<Post>()) {
      state().latency.add(c.now() - got->chunk.born);
      state().hops.add(got->chunk.hops);
      return;
    }
    const weft::ObjectId node = c.self() - net_.nodes();
    Post post;
    post.chunk.source = node;
    post.chunk.target = (node + 1 + c.random().below(net_.nodes() - 1)) % net_.nodes();
    post.chunk.born = c.now();
    ++state().posted;
    c.send(node, jitter(c), post);
    c.send(c.self(), c.random().exponential(net_.gap), Tick());
  }
  void finalize(weft::Results& r) const override {
    r.add("posted", state().posted);
    r.add("latency", state().latency);
    r.add("hops", state().hops);
  }

 private:
  const Net& net_;
};

using Queue = Deque<Chunk>;
struct Port {
  Queue injected, ready, straight, turning;  // the last two wait for room, and hold a credit back
  int used = 0;
  bool pumping = false;
  weft::Time free_at = 0;
  long carried = 0;
  void fields(auto& v) {
    v("injected", injected);
    v("ready", ready);
    v("straight", straight);
    v("turning", turning);
    v("used", used);
    v("pumping", pumping);
    v("free_at", free_at);
    v("carried", carried);
  }
};
struct RouterState : weft::StateOf<RouterState> {
  std::array<Port, ports> port;
  void fields(auto& v) { v("port", port); }
};
class Router : public weft::ObjectWith<RouterState> {
 public:
  explicit Router(const Net& net) : net_(net) {}
  void execute(weft::Context& c, const weft::Event& e) override {
    if (const auto* hop = e.as<Hop>()) return arrive(c, hop->chunk);
    if (const auto* pump = e.as<Pump>()) return transmit(c, pump->port);
    if (const auto* credit = e.as<Credit>()) {
      --port(credit->port).used;
      return admit(c, credit->port);
    }
    Chunk chunk = e.as<Post>()->chunk;
    const int out = net_.route(c.self(), chunk.target);
    for (int i = 1; i <= net_.chunks; ++i) {
      chunk.last = i == net_.chunks;
      port(out).injected.push_back(chunk);
    }
    wake(c, out);
  }
  void finalize(weft::Results& r) const override {
    for (const auto& p : state().port) {
      r.add("carried", p.carried);
      r.add("queued", p.injected.size() + p.ready.size() + p.straight.size() + p.turning.size());
    }
  }

 private:
  Port& port(int i) { return state().port.at(i); }
  void give_credit(weft::Context& c, const Chunk& chunk) {
    Credit credit;
    credit.port = chunk.via;
    c.send(chunk.upstream, net_.credit + c.random().uniform(), credit);
  }
  void pump_after(weft::Context& c, int out, weft::Time delay) {
    Pump pump;
    pump.port = out;
    port(out).pumping = true;
    c.send(c.self(), delay + jitter(c), pump);
  }
  void wake(weft::Context& c, int out) {
    auto& p = port(out);
    if (!p.pumping && !(p.ready.empty() && p.injected.empty())) pump_after(c, out, 0);
  }
  void arrive(weft::Context& c, Chunk chunk) {
    ++chunk.hops;
    const int out = net_.route(c.self(), chunk.target);
    if (out >= 0) {
      (out / 2 == chunk.via / 2 ? port(out).straight : port(out).turning).push_back(chunk);
      return admit(c, out);
    }
    give_credit(c, chunk);
    if (!chunk.last) return;
    Post post;
    post.chunk = chunk;
    c.send(c.self() + net_.nodes(), jitter(c), post);
  }
  // Entering a ring needs two free slots, and going on in one needs only one.
  void admit(weft::Context& c, int out) {
    auto& p = port(out);
    Queue* from = !p.straight.empty() && p.used + 1 <= net_.slots  ? &p.straight
                  : !p.turning.empty() && p.used + 2 <= net_.slots ? &p.turning
                                                                   : nullptr;
    if (from) {
      ++p.used;
      give_credit(c, from->front());
      p.ready.push_back(from->front());
      from->pop_front();
    }
    wake(c, out);
  }
  void transmit(weft::Context& c, int out) {
    auto& p = port(out);
    p.pumping = false;
    const bool fresh = p.ready.empty();
    if (fresh && (p.injected.empty() || p.used + 2 > net_.slots)) return;
    Queue& from = fresh ? p.injected : p.ready;
    p.used += fresh;
    Hop hop;
    hop.chunk = from.front();
    from.pop_front();
    hop.chunk.upstream = c.self();
    hop.chunk.via = out;
    p.free_at = std::max(p.free_at, c.now()) + jitter(c) + net_.wire + net_.pipeline;
    ++p.carried;
    c.send(net_.next(c.self(), out), p.free_at - c.now(), hop);
    if (!p.ready.empty() || !p.injected.empty()) pump_after(c, out, p.free_at - c.now());
  }
  const Net& net_;
};

class Torus : public weft::Model {
 public:
  void build(weft::Builder& b, weft::Parameters& p) override {
    net_.side = p.get("side", net_.side, "Nodes along each dimension", {3, 64});
    net_.slots = p.get("slots", net_.slots, "Chunks that a port's buffer holds", {2, 1e4});
    net_.gap = p.get("gap", net_.gap, "Mean time between a host's packets", weft::positive);
    const bool promise = p.get("promise", false, "Declare each link and its least delay");
    const weft::ObjectId n = net_.nodes();
    b.add(n, [this](weft::ObjectId) { return Router(net_); });
    b.add(n, [this](weft::ObjectId) { return Host(net_); });
    for (weft::ObjectId i = 0; promise && i < n; ++i) {
      b.connect(i, i + n, least_jitter);
      b.connect(i + n, i, least_jitter);
      for (int k = 0; k < ports; ++k) b.connect(i, net_.next(i, k), net_.credit);
    }
  }

 private:
  Net net_;
};
