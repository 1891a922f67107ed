#include "engine/object_store.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace coevo::engine {

ObjectStore::Compiled ObjectStore::get(int component, const std::string& source, Build build) {
    const Key key{component, build, source};
    std::unique_lock lock(mutex_);
    Entry& entry = entries_[key];
    entry.last_use = ++uses_;
    if (entry.compiled.valid()) {
        const std::shared_future<Compiled> compiled = entry.compiled;
        lock.unlock();
        return compiled.get();
    }
    std::promise<Compiled> promise;
    entry.compiled = promise.get_future().share();
    forget_oldest();
    lock.unlock();
    try {
        Compiled compiled = compile(component, source, build);
        promise.set_value(compiled);
        return compiled;
    } catch (...) {
        promise.set_exception(std::current_exception());
        lock.lock();
        entries_.erase(key);
        throw;
    }
}

void ObjectStore::adopt(int component, const std::string& source, std::string object) {
    const std::lock_guard lock(mutex_);
    Entry& entry = entries_[{component, Build{}, source}];
    entry.last_use = ++uses_;
    if (entry.compiled.valid()) return;
    std::promise<Compiled> promise;
    promise.set_value(std::make_shared<CompileReply>(CompileReply{.object = std::move(object)}));
    entry.compiled = promise.get_future().share();
    forget_oldest();
}

std::string ObjectStore::driver() {
    if (spec_.driver_source.empty()) return {};
    const Compiled compiled = get(CompileRequest::driver, spec_.driver_source);
    if (!compiled->stage.empty())
        throw InputError(spec_.folder.string() + ": the problem does not compile:\n" +
                         compiled->message);
    return compiled->object;
}

ObjectStore::Compiled ObjectStore::compile(int component, const std::string& source, Build build) {
    CompileRequest request{spec_.name, spec_.header, spec_.scope, spec_.folder,
                           {},         component,    source,      build};
    for (const Component& each : spec_.components)
        request.components.push_back({each.name, each.function, each.result, each.parameters});
    return std::make_shared<const CompileReply>(workers_.lease()->compile(request));
}

void ObjectStore::forget_oldest() {
    constexpr std::size_t capacity = 128;
    if (entries_.size() <= capacity) return;
    entries_.erase(std::ranges::min_element(
        entries_, {}, [](const auto& entry) { return entry.second.last_use; }));
}

}  // namespace coevo::engine
