#include "jit/image.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "base/errors.hpp"

namespace coevo::jit {
namespace {

namespace jitlink = llvm::jitlink;
namespace orc = llvm::orc;
using llvm::operator&;

constexpr std::uint64_t page_bytes = 4096;

class FrameRecorder final : public jitlink::EHFrameRegistrar {
public:
    explicit FrameRecorder(orc::ExecutorAddrRange& frames) : frames_(frames) {}

    llvm::Error registerEHFrames(orc::ExecutorAddrRange frames) override {
        frames_ = frames;
        return llvm::Error::success();
    }
    llvm::Error deregisterEHFrames(orc::ExecutorAddrRange /*frames*/) override {
        return llvm::Error::success();
    }

private:
    orc::ExecutorAddrRange& frames_;
};

/// An allocation with nothing left to do when it is finalised.
class Unmapped final : public jitlink::JITLinkMemoryManager::InFlightAlloc {
public:
    explicit Unmapped(std::uintptr_t address) : address_(address) {}

    void abandon(OnAbandonedFunction done) override { done(llvm::Error::success()); }
    void finalize(OnFinalizedFunction done) override {
        done(jitlink::JITLinkMemoryManager::FinalizedAlloc(address_));
    }

private:
    orc::ExecutorAddr address_;
};

int protection_of(orc::MemProt access) {
    if ((access & orc::MemProt::Exec) != orc::MemProt::None) return PROT_READ | PROT_EXEC;
    if ((access & orc::MemProt::Write) != orc::MemProt::None) return PROT_READ | PROT_WRITE;
    return PROT_READ;
}

[[noreturn]] void fail(const std::string& call) {
    throw OutsideError("cannot load compiled code: " + call + ": " + std::strerror(errno));
}

}  // namespace

std::unique_ptr<jitlink::EHFrameRegistrar> Image::registrar() {
    return std::make_unique<FrameRecorder>(frames_);
}

void Image::allocate(const jitlink::JITLinkDylib* /*library*/, jitlink::LinkGraph& graph,
                     OnAllocatedFunction done) {
    jitlink::BasicLayout layout(graph);
    for (const int protection : {PROT_READ, PROT_READ | PROT_EXEC, PROT_READ | PROT_WRITE}) {
        for (auto& [group, part] : layout.segments()) {
            if (protection_of(group.getMemProt()) != protection) continue;
            const std::uintptr_t address = llvm::alignTo(end_, part.Alignment);
            const std::size_t size =
                llvm::alignTo(part.ContentSize + part.ZeroFillSize, page_bytes);
            segments_.push_back({address, size, protection, std::vector<char>(part.ContentSize)});
            part.Addr = orc::ExecutorAddr(address);
            part.WorkingMem = segments_.back().content.data();
            end_ = address + size;
        }
    }
    if (llvm::Error error = layout.apply()) return done(std::move(error));
    done(std::make_unique<Unmapped>(begin_));
}

void Image::deallocate(std::vector<FinalizedAlloc> allocations, OnDeallocatedFunction done) {
    for (FinalizedAlloc& allocation : allocations) allocation.release();
    done(llvm::Error::success());
}

void Image::load() const {
    void* const wanted = reinterpret_cast<void*>(begin_);
    if (::mmap(wanted, end_ - begin_, PROT_READ | PROT_WRITE,
               MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) != wanted)
        fail("mmap");
    for (const Segment& segment : segments_) {
        auto* const bytes = reinterpret_cast<char*>(segment.address);
        std::ranges::copy(segment.content, bytes);
        if (::mprotect(bytes, segment.size, segment.protection) != 0) fail("mprotect");
    }
    if (frames_.empty()) return;
    if (llvm::Error error = jitlink::InProcessEHFrameRegistrar().registerEHFrames(frames_))
        throw OutsideError("cannot load compiled code: " + llvm::toString(std::move(error)));
}

}  // namespace coevo::jit
