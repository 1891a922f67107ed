#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

#include "base/stop.hpp"

namespace coevo::exporting {

/// The bytes of each file, by its path within a folder.
using FolderContent = std::map<std::string, std::string>;

/// The folder that an export goes to. It changes in one step or not at all.
class Destination {
public:
    /// `owned` names the files there that an earlier export wrote. Throws InputError for a folder
    /// that has other content and none of those, and OutsideError when it cannot be written.
    Destination(const std::filesystem::path& folder, std::set<std::string> owned);
    ~Destination();
    Destination(const Destination&) = delete;
    Destination& operator=(const Destination&) = delete;

    /// For temporary files; it is removed with this object.
    const std::filesystem::path& scratch() const { return scratch_; }

    /// The folder then holds `content`, and whatever else the user had put there.
    void commit(const FolderContent& content, const StopToken& stop);

private:
    void carry_over(const std::filesystem::path& draft) const;
    void swap_in(const std::filesystem::path& draft);

    std::filesystem::path folder_;
    std::filesystem::path scratch_;
    std::set<std::string> owned_;
};

}  // namespace coevo::exporting
