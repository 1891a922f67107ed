#include "jit/linked_object.hpp"

#include <dlfcn.h>
#include <llvm/ExecutionEngine/JITLink/EHFrameSupport.h>
#include <llvm/ExecutionEngine/Orc/ObjectFileInterface.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <map>

#include "base/machine_failure.hpp"
#include "jit/image.hpp"
#include "jit/job.hpp"

namespace coevo::jit {
namespace {

namespace orc = llvm::orc;

void check(llvm::Error error, const std::string& cause = "") {
    if (!error) return;
    const std::string message = llvm::toString(std::move(error));
    const std::string& reason = cause.empty() ? message : cause;
    if (reason.ends_with(std::generic_category().message(ENOMEM)))
        fail_call("cannot link compiled code: mmap", ENOMEM);
    throw OutsideError("cannot link compiled code: " + reason);
}

template <class Value>
Value checked(llvm::Expected<Value> value, const std::string& cause = "") {
    check(value.takeError(), cause);
    return std::move(*value);
}

/// The compiler has already held an operator's needs against the allow-list.
class ProcessSymbols : public orc::DefinitionGenerator {
public:
    llvm::Error tryToGenerate(orc::LookupState&, orc::LookupKind, orc::JITDylib& library,
                              orc::JITDylibLookupFlags,
                              const orc::SymbolLookupSet& wanted) override {
        orc::SymbolMap found;
        for (const auto& symbol : wanted)
            if (void* address = ::dlsym(RTLD_DEFAULT, (*symbol.first).str().c_str()))
                found[symbol.first] = {orc::ExecutorAddr::fromPtr(address),
                                       llvm::JITSymbolFlags::Exported};
        if (found.empty()) return llvm::Error::success();
        return library.define(orc::absoluteSymbols(std::move(found)));
    }
};

}  // namespace

struct LinkedObject::State {
    std::unique_ptr<Image> image;  ///< Null if ORC chooses the address.
    orc::ExecutionSession session{checked(orc::SelfExecutorProcessControl::Create(
        nullptr, std::make_unique<orc::InPlaceTaskDispatcher>()))};
    orc::ObjectLinkingLayer layer{session,
                                  image ? *image : session.getExecutorProcessControl().getMemMgr()};
    std::string first_error;
    std::map<std::string, void*> symbols;

    explicit State(std::uintptr_t address)
        : image(address == 0 ? nullptr : std::make_unique<Image>(address)) {}
    ~State() { llvm::consumeError(session.endSession()); }
};

LinkedObject::LinkedObject(std::string_view object_bytes) : LinkedObject(object_bytes, 0) {}

LinkedObject::LinkedObject(std::string_view object_bytes, std::uintptr_t address)
    : state_(std::make_unique<State>(address)) {
    orc::ExecutionSession& session = state_->session;
    session.setErrorReporter([&first = state_->first_error](llvm::Error error) {
        const std::string message = llvm::toString(std::move(error));
        if (first.empty()) first = message;
    });
    state_->layer.addPlugin(std::make_unique<orc::EHFrameRegistrationPlugin>(
        session, state_->image ? state_->image->registrar()
                               : std::make_unique<llvm::jitlink::InProcessEHFrameRegistrar>()));
    orc::JITDylib& library = session.createBareJITDylib("object");
    library.addGenerator(std::make_unique<ProcessSymbols>());

    auto buffer = llvm::MemoryBuffer::getMemBufferCopy(object_bytes);
    auto interface = checked(orc::getObjectFileInterface(session, *buffer));
    orc::SymbolLookupSet defined;
    for (const auto& [name, flags] : interface.SymbolFlags)
        if (flags.isExported()) defined.add(name);
    check(state_->layer.add(library, std::move(buffer), std::move(interface)));
    auto addresses = session.lookup(orc::makeJITDylibSearchOrder(&library), defined);
    for (const auto& [name, definition] : checked(std::move(addresses), state_->first_error))
        state_->symbols[(*name).str()] = definition.getAddress().toPtr<void*>();
}

LinkedObject::~LinkedObject() = default;
LinkedObject::LinkedObject(LinkedObject&&) noexcept = default;
LinkedObject& LinkedObject::operator=(LinkedObject&&) noexcept = default;

void LinkedObject::load() const {
    if (state_->image) state_->image->load();
}

void LinkedObject::initialise() const {
    for (const auto& [name, address] : state_->symbols)
        if (name.starts_with(initialiser_prefix)) reinterpret_cast<void (*)()>(address)();
}

void* LinkedObject::find(const std::string& symbol) const {
    const auto found = state_->symbols.find(symbol);
    return found == state_->symbols.end() ? nullptr : found->second;
}

}  // namespace coevo::jit
