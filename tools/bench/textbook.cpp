// The baseline: PHOLD as a bare loop on the standard library, with no objects and no kernel.
//
//   bench_textbook OBJECTS EVENTS_PER_OBJECT REMOTE LOOKAHEAD WORK_NS END_TIME
//
// It prints events per second, set-up excluded.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <queue>
#include <random>
#include <string>
#include <vector>

int main(int argc, char** argv) {
  using Clock = std::chrono::steady_clock;
  if (argc != 7) {
    std::fputs("usage: bench_textbook OBJECTS EVENTS REMOTE LOOKAHEAD WORK_NS END_TIME\n", stderr);
    return 2;
  }
  const auto objects = static_cast<std::uint32_t>(std::stoul(argv[1]));
  const int events_per_object = std::stoi(argv[2]);
  const double remote = std::stod(argv[3]);
  const double lookahead = std::stod(argv[4]);
  const std::chrono::nanoseconds work(std::stol(argv[5]));
  const double end_time = std::stod(argv[6]);

  struct Event {
    double time;
    std::uint32_t object;
    bool operator>(const Event& other) const { return time > other.time; }
  };
  std::priority_queue<Event, std::vector<Event>, std::greater<>> pending;
  std::mt19937_64 random(objects);
  std::exponential_distribution<double> delay;
  std::uniform_real_distribution<double> chance;
  std::uniform_int_distribution<std::uint32_t> any_object(0, objects - 1);
  for (std::uint32_t object = 0; object < objects; ++object) {
    for (int i = 0; i < events_per_object; ++i) pending.push({lookahead + delay(random), object});
  }

  const auto start = Clock::now();
  std::uint64_t events = 0;
  for (; !pending.empty() && pending.top().time < end_time; ++events) {
    const Event event = pending.top();
    pending.pop();
    if (work.count() != 0) {
      for (const auto until = Clock::now() + work; Clock::now() < until;) continue;
    }
    const std::uint32_t to = chance(random) < remote ? any_object(random) : event.object;
    pending.push({event.time + lookahead + delay(random), to});
  }
  const std::chrono::duration<double> elapsed = Clock::now() - start;
  std::printf("%.0f\n", static_cast<double>(events) / elapsed.count());
}
