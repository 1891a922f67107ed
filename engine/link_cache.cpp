#include "engine/link_cache.hpp"

#include <elf.h>

#include <algorithm>

#include "engine/wire.hpp"

namespace coevo::engine {
namespace {

constexpr std::size_t capacity = 24;
/// Every fork pays for the worker's memory, so large static arrays stay out of it.
constexpr std::uint64_t most_bytes = 1 << 20;

bool is_small(std::string_view object) {
    const auto header = wire::decode<Elf64_Ehdr>(object);
    wire::take(object, header.e_shoff);
    std::uint64_t bytes = 0;
    for (int index = 0; index < header.e_shnum && bytes <= most_bytes; ++index) {
        Elf64_Shdr section{};
        wire::get(object, section);
        if (section.sh_flags & SHF_ALLOC) bytes += section.sh_size;
    }
    return bytes <= most_bytes;
}

}  // namespace

void LinkCache::prepare(const RunRequest& request) {
    for (const std::string& object : request.operators) prepare(object);
    if (!request.driver.empty()) prepare(request.driver);
}

void LinkCache::prepare(const std::string& object) try {
    const auto known = std::ranges::find(entries_, object, &Entry::object);
    if (known != entries_.end()) return entries_.splice(entries_.begin(), entries_, known);
    if (!is_small(object)) return;
    entries_.push_front({object, get(object)});
    if (entries_.size() > capacity) entries_.pop_back();
} catch (const OutsideError&) {
    return;  // The child meets the same error, and there it costs only the trajectory.
}

std::shared_ptr<const jit::LinkedObject> LinkCache::get(const std::string& object) const {
    const auto known = std::ranges::find(entries_, object, &Entry::object);
    return known != entries_.end() ? known->linked : std::make_shared<jit::LinkedObject>(object);
}

}  // namespace coevo::engine
