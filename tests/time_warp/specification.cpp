#include "time_warp/specification.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace weft::test::specification {
namespace {

double smallest(const List& list) {
  double time = std::numeric_limits<double>::infinity();
  for (const Message& message : list) time = std::min(time, message.recv_time);
  return time;
}

Message opposite(Message message) {
  message.positive = !message.positive;
  return message;
}

void put_all(List& list, const List& more) { list.insert(list.end(), more.begin(), more.end()); }

// Removes and returns the messages that pass the test.
List extract(List& list, const std::function<bool(const Message&)>& passes) {
  List taken;
  for (const Message& message : std::exchange(list, {})) {
    (passes(message) ? taken : list).push_back(message);
  }
  return taken;
}

bool frequent_state(const SimObjState& object) {
  return std::all_of(object.input_list.begin(), object.input_list.end(), [&](const Message& input) {
    return input.recv_time > object.state_list.back().lvt ||
           std::any_of(object.state_list.begin(), object.state_list.end(),
                       [&](const ProcessState& state) { return state.lvt == input.recv_time; });
  });
}

}  // namespace

void sign_insert(const Message& message, List& list) {
  const auto found = std::find(list.begin(), list.end(), opposite(message));
  if (found == list.end()) {
    list.push_back(message);
  } else {
    list.erase(found);
  }
}

List SimObjState::current_input_events() const {
  List inputs = input_list;
  std::erase_if(inputs, [&](const Message& m) { return m.recv_time <= state_list.back().lvt; });
  std::erase_if(inputs, [next = smallest(inputs)](const Message& m) { return m.recv_time > next; });
  return inputs;
}

void SimObjState::execute(const Process& process) {
  List inputs = current_input_events();
  ProcessState state{smallest(inputs), state_list.back().variables};
  // An antimessage that has overtaken its message waits for it, and is no input.
  std::erase_if(inputs, [](const Message& message) { return !message.positive; });
  const List outputs = inputs.empty() ? List() : process(inputs, state.variables);
  put_all(output_list, outputs);
  put_all(ether, outputs);
  state_list.push_back(state);
}

bool SimObjState::insert_events_check(const List& messages) {
  for (const Message& message : messages) sign_insert(message, input_list);
  const double time = smallest(messages);
  if (time > state_list.back().lvt) return false;

  std::erase_if(state_list, [&](const ProcessState& state) { return state.lvt >= time; });
  const auto is_wrong = [&](const Message& sent) { return sent.send_time >= time; };
  for (const Message& wrong : extract(output_list, is_wrong)) ether.push_back(opposite(wrong));
  return true;
}

double SimulationSnapshot::gvt() const {
  double time = smallest(comm_manager);
  for (const SimObjState& object : processes) {
    time = std::min({time, smallest(object.ether), smallest(object.current_input_events())});
  }
  return time;
}

bool SimulationSnapshot::is_valid() const {
  return std::all_of(processes.begin(), processes.end(), [floor = gvt()](const auto& object) {
    return !object.state_list.empty() && object.state_list.front().lvt < floor &&
           frequent_state(object);
  });
}

void SimulationSnapshot::advance(const Process& process, double end_time,
                                 const std::function<bool()>& is_late) {
  List new_output;
  for (std::uint32_t id = 0; id < processes.size(); ++id) {
    SimObjState& object = processes[id];
    put_all(new_output, std::exchange(object.ether, {}));
    const auto arrives = [&](const Message& m) { return m.destination == id && !is_late(); };
    rollbacks += object.insert_events_check(extract(comm_manager, arrives)) ? 1 : 0;
    if (smallest(object.current_input_events()) < end_time) object.execute(process);
  }
  put_all(comm_manager, new_output);
}

}  // namespace weft::test::specification
