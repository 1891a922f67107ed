#include "jit/source_map.hpp"

#include <llvm/BinaryFormat/ELF.h>
#include <llvm/DebugInfo/DWARF/DWARFContext.h>
#include <llvm/Demangle/Demangle.h>
#include <llvm/Object/ObjectFile.h>

#include <map>

#include "base/errors.hpp"

namespace coevo::jit {
namespace {

namespace object = llvm::object;

template <class Value>
Value readable(llvm::Expected<Value> value) {
    if (!value) throw OutsideError("cannot read an object: " + llvm::toString(value.takeError()));
    return std::move(*value);
}

std::string function_name(const std::string& symbol) {
    llvm::ItaniumPartialDemangler parts;
    if (parts.partialDemangle(symbol.c_str()) || !parts.isFunction()) return symbol;
    const std::unique_ptr<char, decltype(&std::free)> name(parts.getFunctionName(nullptr, nullptr),
                                                           &std::free);
    return name.get();
}

}  // namespace

struct SourceMap::State {
    std::string bytes;
    std::unique_ptr<object::ObjectFile> file;
    std::unique_ptr<llvm::DWARFContext> debug_info;
    object::SectionRef code;
    std::uint64_t origin = 0;
    std::map<std::uint64_t, std::string> callees;  ///< By the last byte of the call.

    void find_origin(const std::string& name) {
        for (const object::SymbolRef& symbol : file->symbols()) {
            if (readable(symbol.getName()) != name) continue;
            code = *readable(symbol.getSection());
            origin = readable(symbol.getValue());
            return;
        }
        throw OutsideError("an object does not define " + name);
    }

    void find_callees() {
        for (const object::SectionRef& section : file->sections()) {
            if (readable(section.getRelocatedSection()) != object::section_iterator(code)) continue;
            for (const object::RelocationRef& place : section.relocations())
                if (place.getType() == llvm::ELF::R_X86_64_PLT32)
                    callees[place.getOffset() + 3] = readable(place.getSymbol()->getName());
        }
    }
};

SourceMap::SourceMap(std::string object_bytes, const std::string& symbol)
    : state_(new State{std::move(object_bytes)}) {
    state_->file = readable(object::ObjectFile::createObjectFile({state_->bytes, "operator"}));
    state_->debug_info = llvm::DWARFContext::create(*state_->file);
    state_->find_origin(symbol);
    state_->find_callees();
}

SourceMap::~SourceMap() = default;

std::vector<SourceFrame> SourceMap::frames(std::int64_t offset) const {
    const std::uint64_t place = state_->origin + static_cast<std::uint64_t>(offset);
    if (place >= state_->code.getSize()) return {};
    const llvm::DIInliningInfo chain = state_->debug_info->getInliningInfoForAddress(
        {place, state_->code.getIndex()},
        {llvm::DILineInfoSpecifier::FileLineInfoKind::BaseNameOnly, llvm::DINameKind::LinkageName});
    std::vector<SourceFrame> frames;
    for (unsigned depth = chain.getNumberOfFrames(); depth-- > 0;) {
        const llvm::DILineInfo& frame = chain.getFrame(depth);
        frames.push_back({function_name(frame.FunctionName), frame.FileName});
    }
    if (const auto callee = state_->callees.find(place); callee != state_->callees.end())
        frames.push_back({function_name(callee->second), ""});
    return frames;
}

}  // namespace coevo::jit
