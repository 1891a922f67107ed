#include <dlfcn.h>
#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/Module.h>

#include <algorithm>
#include <set>

#include "jit/back_end.hpp"

namespace coevo::jit {
namespace {

constexpr std::string_view c_symbols =
    " malloc calloc realloc free aligned_alloc posix_memalign abort __errno_location"
    " memcpy memmove memset memcmp memchr bcmp strlen strcmp strncmp strcpy strncpy strcat strchr"
    " strrchr strstr strtol strtoul strtoll strtoull strtod strtof strtold atoi atol atoll atof"
    " abs labs llabs div ldiv lldiv qsort bsearch difftime isalpha isdigit isalnum isspace isupper"
    " islower ispunct isprint isxdigit tolower toupper"
    " printf fprintf sprintf snprintf vprintf vfprintf vsnprintf sscanf puts fputs"
    " putchar putc fputc fwrite fflush stdout stderr"
    " __cxa_allocate_exception __cxa_free_exception __cxa_throw __cxa_rethrow __cxa_begin_catch"
    " __cxa_end_catch __cxa_get_exception_ptr __cxa_init_primary_exception __cxa_pure_virtual"
    " __cxa_deleted_virtual __cxa_bad_cast __cxa_bad_typeid __cxa_throw_bad_array_new_length"
    " __gxx_personality_v0 __dynamic_cast __libc_single_threaded __muldc3 __divdc3 __mulsc3"
    " __divsc3 pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock ";

/// Their results are exact or correctly rounded, so they are the same on every CPU.
constexpr std::string_view exact_math =
    " sqrt fabs floor ceil trunc round lround llround rint lrint llrint nearbyint fmod remainder"
    " fmin fmax fdim fma copysign ldexp scalbn frexp modf logb ilogb nextafter nan ";

/// Beginnings of demangled names in the C++ library.
constexpr std::string_view cxx_symbols[] = {"operator new",
                                            "operator delete",
                                            "std::nothrow",
                                            "__cxxabiv1::",
                                            "std::terminate",
                                            "std::__throw_",
                                            "std::_Rb_tree_",
                                            "std::__detail::_List_node_base",
                                            "std::__detail::_Prime_rehash_policy",
                                            "std::_Hash_bytes",
                                            "std::_Sp_make_shared_tag",
                                            "std::allocator<",
                                            "std::__cxx11::basic_string",
                                            "std::__cxx11::basic_ostringstream",
                                            "std::__cxx11::basic_istringstream",
                                            "std::basic_ostream<",
                                            "std::basic_istream<",
                                            "std::basic_iostream<",
                                            "std::ostream",
                                            "std::istream",
                                            "std::iostream",
                                            "std::basic_ios<",
                                            "std::basic_streambuf<",
                                            "std::ios_base",
                                            "std::locale",
                                            "std::ctype<",
                                            "std::__cxx11::numpunct<",
                                            "std::cout",
                                            "std::cerr",
                                            "std::clog",
                                            "std::cin",
                                            "std::to_chars",
                                            "std::from_chars",
                                            "std::exception",
                                            "std::__exception_ptr",
                                            "std::current_exception",
                                            "std::rethrow_exception",
                                            "std::uncaught_exception",
                                            "std::bad_",
                                            "std::logic_error",
                                            "std::runtime_error",
                                            "std::out_of_range",
                                            "std::invalid_argument",
                                            "std::length_error",
                                            "std::domain_error",
                                            "std::range_error",
                                            "std::overflow_error",
                                            "std::underflow_error",
                                            "std::type_info",
                                            "std::pmr::"};

/// Instructions that tell one CPU, or one moment, from another.
constexpr std::string_view machine_intrinsics[] = {"llvm.x86.", "llvm.read", "llvm.write_register"};

bool listed(std::string_view list, const std::string& name) {
    return list.find(" " + name + " ") != std::string_view::npos;
}

bool begins_with_any(std::string_view name, const auto& beginnings) {
    return std::ranges::any_of(beginnings,
                               [&](std::string_view one) { return name.starts_with(one); });
}

/// The qualified name alone: no return type, parameters or "vtable for".
std::string plain_name(const std::string& symbol) {
    llvm::ItaniumPartialDemangler parts;
    if (!parts.partialDemangle(symbol.c_str()) && parts.isFunction()) {
        const std::unique_ptr<char, decltype(&std::free)> name(
            parts.getFunctionName(nullptr, nullptr), &std::free);
        return name.get();
    }
    const std::string name = llvm::demangle(symbol);
    for (const std::string_view mark : {" for ", " thunk to "})
        if (const std::size_t at = name.find(mark); at != std::string::npos)
            return name.substr(at + mark.size());
    return name;
}

/// glibc's headers send some functions to a variant that follows a later C standard, such as strtol
/// to __isoc23_strtol from version 2.38 on. A variant is allowed only if the function is.
bool is_variant_of_listed(const std::string& symbol) {
    constexpr std::string_view prefix = "__isoc";
    const std::size_t end = symbol.find('_', prefix.size());
    return symbol.starts_with(prefix) && end != std::string::npos &&
           listed(c_symbols, symbol.substr(end + 1));
}

bool allowed(const std::string& symbol, const std::string& name) {
    if (symbol.starts_with("llvm.")) return !begins_with_any(symbol, machine_intrinsics);
    if (listed(c_symbols, symbol) || listed(exact_math, symbol)) return true;
    if (symbol.ends_with('f') || symbol.ends_with('l'))
        if (listed(exact_math, symbol.substr(0, symbol.size() - 1))) return true;

    static constexpr std::string_view stream_functions[] = {
        "std::operator<<", "std::operator>>", "std::__ostream_insert",
        "std::endl",       "std::flush",      "std::getline",
        "std::use_facet",  "std::has_facet",  "std::__try_use_facet"};
    const bool fundamental_type =
        symbol.starts_with("_ZTI") && name.find("::") == std::string::npos;
    // The program exports only what is marked COEVO_API.
    const bool ours = name.starts_with("coevo_") || name.starts_with("coevo::");
    return (ours || fundamental_type || is_variant_of_listed(symbol) ||
            begins_with_any(name, cxx_symbols) || begins_with_any(name, stream_functions)) &&
           ::dlsym(RTLD_DEFAULT, symbol.c_str()) != nullptr;
}

/// Linking clears this memory before the sandbox and its limits exist.
constexpr double max_static_bytes = 256 << 20;

double static_bytes(const llvm::Module& module) {
    double total = 0;
    for (const llvm::GlobalVariable& variable : module.globals()) {
        if (variable.isDeclaration()) continue;
        const auto size = module.getDataLayout().getTypeAllocSize(variable.getValueType());
        total +=
            static_cast<double>(size.getFixedValue() + variable.getAlign().valueOrOne().value());
    }
    return total;
}

std::string join(const std::set<std::string>& names) {
    std::string text;
    int count = 0;
    for (const std::string& name : names) {
        if (++count > 6) return text + " and more";
        text += (count > 1 ? ", " : "") + name.substr(0, 120);
    }
    return text;
}

}  // namespace

std::optional<Rejection> check_symbols(const llvm::Module& module, const Job& job) {
    std::set<std::string> forbidden;
    std::set<std::string> undefined;
    for (const llvm::GlobalValue& value : module.global_values()) {
        if (!value.isDeclaration() || value.use_empty()) continue;
        const std::string symbol = value.getName().str();
        const std::string name = plain_name(symbol);
        if (allowed(symbol, name)) continue;
        const bool own = symbol.starts_with("_Z") && !name.starts_with("std::");
        (own ? undefined : forbidden).insert(name);
    }
    if (!forbidden.empty())
        return Rejection{
            "policy",
            job.file_name + " uses " + join(forbidden) +
                ", which operators may not: they have no files, input, processes, threads, sockets "
                "or machine instructions, and they end by returning. Compute with the standard "
                "containers and algorithms, and with FastEnv"};
    if (!undefined.empty())
        return Rejection{"compile", job.file_name + " uses but never defines " + join(undefined)};
    if (static_bytes(module) > max_static_bytes)
        return Rejection{"policy", job.file_name +
                                       " has more than 256 MiB of global and static arrays; use "
                                       "std::vector, sized by the instance"};
    return std::nullopt;
}

}  // namespace coevo::jit
