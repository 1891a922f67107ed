#include "engine/object_store.hpp"

#include <algorithm>
#include <chrono>

#include "base/errors.hpp"

namespace coevo::engine {

ObjectStore::Compiled ObjectStore::get(int component, const std::string& source, Build build,
                                       const StopToken& stop, TimeLimit limit) {
    const Key key{component, build, source};
    std::promise<Compiled> promise;
    while (true) {
        const std::shared_future<Compiled> pending = find_or_promise(key, promise);
        if (!pending.valid()) break;
        while (pending.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
            stop.throw_if_requested();
        if (Compiled compiled = pending.get()) return compiled;
    }
    try {
        Compiled compiled = compile(key, stop, limit);
        settle(key, promise, compiled->repeatable ? compiled : nullptr);
        return compiled;
    } catch (...) {
        settle(key, promise, nullptr);
        throw;
    }
}

void ObjectStore::adopt(int component, const std::string& source, std::string object) {
    const Key key{component, Build{}, source};
    std::promise<Compiled> promise;
    if (find_or_promise(key, promise).valid()) return;
    settle(key, promise, std::make_shared<CompileReply>(CompileReply{.object = std::move(object)}));
}

std::string ObjectStore::driver(const StopToken& stop) {
    if (spec_.driver_source.empty()) return {};
    const Compiled compiled = get(CompileRequest::driver, spec_.driver_source, {}, stop);
    if (!compiled->stage.empty())
        throw InputError(spec_.folder.string() + ": the problem does not compile:\n" +
                         compiled->message);
    return compiled->object;
}

std::shared_future<ObjectStore::Compiled> ObjectStore::find_or_promise(
    const Key& key, std::promise<Compiled>& promise) {
    const std::lock_guard lock(mutex_);
    Entry& entry = entries_[key];
    entry.last_use = ++uses_;
    if (entry.compiled.valid()) return entry.compiled;
    entry.compiled = promise.get_future().share();
    return {};
}

void ObjectStore::settle(const Key& key, std::promise<Compiled>& promise, Compiled compiled) {
    const std::lock_guard lock(mutex_);
    if (!compiled)
        entries_.erase(key);
    else if (const auto entry = entries_.find(key); entry != entries_.end())
        entry->second.bytes = compiled->object.size();
    promise.set_value(std::move(compiled));
    forget_oldest();
}

ObjectStore::Compiled ObjectStore::compile(const Key& key, const StopToken& stop, TimeLimit limit) {
    const auto& [component, build, source] = key;
    CompileRequest request{spec_.name, spec_.header, spec_.scope, spec_.folder, {},
                           component,  source,       build,       limit};
    if (!build.checked && component != CompileRequest::driver) request.cpu = cpu_;
    for (const Component& each : spec_.components)
        request.components.push_back({each.name, each.function, each.result, each.parameters});
    return std::make_shared<const CompileReply>(workers_.lease()->compile(request, stop));
}

void ObjectStore::forget_oldest() {
    constexpr std::size_t most_entries = 128;
    constexpr std::size_t most_bytes = std::size_t{1} << 30;
    std::size_t bytes = 0;
    for (const auto& [key, entry] : entries_) bytes += entry.bytes;
    while (entries_.size() > most_entries || bytes > most_bytes) {
        const auto oldest = std::ranges::min_element(
            entries_, {}, [](const auto& entry) { return entry.second.last_use; });
        bytes -= oldest->second.bytes;
        entries_.erase(oldest);
    }
}

}  // namespace coevo::engine
