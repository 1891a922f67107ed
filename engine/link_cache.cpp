#include "engine/link_cache.hpp"

#include <elf.h>

#include <algorithm>

#include "base/codec.hpp"
#include "env/memory/search_memory.hpp"

namespace coevo::engine {
namespace {

constexpr std::size_t capacity = 24;
/// Every fork pays for the worker's memory, so large static arrays stay out of it.
constexpr std::uint64_t most_bytes = 1 << 20;

/// Above the heap, and with room for the most that an object may hold.
std::uintptr_t address_of(std::size_t place) {
    return SearchMemory::end + (place << 30);
}

bool is_small(std::string_view object) {
    Elf64_Ehdr header{};
    if (std::string_view front = object; !codec::take(front, header)) return false;
    object.remove_prefix(std::min<std::size_t>(header.e_shoff, object.size()));
    std::uint64_t bytes = 0;
    for (int index = 0; index < header.e_shnum && bytes <= most_bytes; ++index) {
        Elf64_Shdr section{};
        if (!codec::take(object, section)) return false;
        if (section.sh_flags & SHF_ALLOC) bytes += section.sh_size;
    }
    return bytes <= most_bytes;
}

}  // namespace

void LinkCache::prepare(const RunRequest& request) {
    const std::size_t count = request.operators.size();
    for (std::size_t place = 0; place < count; ++place) prepare(request.operators[place], place);
    if (!request.driver.empty()) prepare(request.driver, max_components);
}

void LinkCache::prepare(const std::string& object, std::size_t place) try {
    const auto known = find(object, place);
    if (known != entries_.end()) return entries_.splice(entries_.begin(), entries_, known);
    if (!is_small(object)) return;
    entries_.push_front({object, place, get(object, place)});
    if (entries_.size() > capacity) entries_.pop_back();
} catch (const OutsideError&) {
    return;  // The child meets the same error, and there it costs only the trajectory.
}

std::shared_ptr<const jit::LinkedObject> LinkCache::get(const std::string& object,
                                                        std::size_t place) const {
    if (const auto known = find(object, place); known != entries_.end()) return known->linked;
    return std::make_shared<jit::LinkedObject>(object, address_of(place));
}

LinkCache::Entries::const_iterator LinkCache::find(const std::string& object,
                                                   std::size_t place) const {
    return std::ranges::find_if(entries_, [&](const Entry& entry) {
        return entry.place == place && entry.object == object;
    });
}

}  // namespace coevo::engine
