// Any bytes are refused or resumed, both as they are and with their checksums made right.
// Seed it with tests/checkpoint/version_1.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string>

#include "checkpoint/harbour.hpp"
#include "checkpoint/mended_checksums.hpp"
#include "job/job.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using weft::detail::Document;
  static weft::test::harbour::Harbour model;
  static const weft::detail::Job job(
      read_config(Document::from_text(
          "fuzz", R"({"model": {"ports": 6}, "seed": 7, "end_time": 12, "engine": "sequential"})")),
      model);
  static const int file = memfd_create("checkpoint", 0);

  const std::string given(data, data + size);
  for (const std::string& bytes : {given, weft::test::with_mended_checksums(given)}) {
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), size, 0) < 0) std::abort();
    try {
      job.run_and_write({}, {}, "/proc/self/fd/" + std::to_string(file));
    } catch (const weft::InputError&) {
      continue;
    } catch (const weft::RunError&) {
      continue;  // a well-formed state may still be one in which the model breaks a rule
    }
  }
  return 0;
}
