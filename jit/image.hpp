#pragma once

#include <llvm/ExecutionEngine/JITLink/EHFrameSupport.h>
#include <llvm/ExecutionEngine/JITLink/JITLinkMemoryManager.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace coevo::jit {

/// Takes what JITLink makes of one object for a given address, and maps it only when asked. As in
/// a shared library, constants come first, then code, then variables.
class Image final : public llvm::jitlink::JITLinkMemoryManager {
public:
    explicit Image(std::uintptr_t address) : begin_(address), end_(address) {}

    /// Notes where the unwinding tables will lie.
    std::unique_ptr<llvm::jitlink::EHFrameRegistrar> registrar();
    /// Maps it, for the rest of the process's life. Throws OutsideError.
    void load() const;

    void allocate(const llvm::jitlink::JITLinkDylib* library, llvm::jitlink::LinkGraph& graph,
                  OnAllocatedFunction done) override;
    void deallocate(std::vector<FinalizedAlloc> allocations, OnDeallocatedFunction done) override;

private:
    struct Segment {
        std::uintptr_t address;
        std::size_t size;  ///< Zeros follow the content.
        int protection;
        std::vector<char> content;
    };

    const std::uintptr_t begin_;
    std::uintptr_t end_;
    std::vector<Segment> segments_;
    llvm::orc::ExecutorAddrRange frames_;
};

}  // namespace coevo::jit
