// Implements cweno/isa.hpp: finds which of the built instruction sets this CPU runs, and chooses
// the one that a plan uses.
#include "cweno/isa.hpp"

#include <algorithm>
#include <cstdlib>

#include "built_isas.hpp"
#include "cweno/detail/named.hpp"

namespace cweno {
namespace {

constexpr std::string_view names[] = {"portable", "sse2", "avx", "avx2", "avx512", "neon"};

// The compiler's test also asks whether the operating system saves the registers.
bool cpu_runs([[maybe_unused]] Isa isa) {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (isa == Isa::avx) return __builtin_cpu_supports("avx");
  if (isa == Isa::avx2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == Isa::avx512)
    return cpu_runs(Isa::avx2) && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq");
#endif
  return true;
}

}  // namespace

std::string_view name(Isa isa) {
  return names[detail::checked_index("isa", isa, std::size(names))];
}

Isa isa_named(std::string_view name) {
  return static_cast<Isa>(detail::index_named("isa", name, names));
}

std::vector<Isa> available_isas() {
#define CWENO_ENUMERATOR(id, ...) Isa::id,
  std::vector<Isa> isas{CWENO_BUILT_ISAS(CWENO_ENUMERATOR, , )};
  std::erase_if(isas, [](Isa isa) { return !cpu_runs(isa); });
  return isas;
}

Isa choose_isa(std::optional<Isa> wanted) {
  const char* source = "isa";
  const char* variable = std::getenv("CWENO_ISA");
  if (!wanted && variable != nullptr && *variable != '\0') {
    source = "CWENO_ISA";
    wanted = static_cast<Isa>(detail::index_named(source, variable, names));
  }
  const std::vector<Isa> available = available_isas();
  if (!wanted) return available.front();
  if (std::ranges::find(available, *wanted) != available.end()) return *wanted;
  std::string choices;
  for (const Isa isa : available) choices.append(" ").append(name(isa));
  detail::misuse(source, " is ", name(*wanted), ", but this CPU and build have only:", choices);
}

}  // namespace cweno
