find_package(ZLIB REQUIRED)
find_library(COEVO_ZSTD_LIBRARY zstd REQUIRED)
foreach(part ELF Common)
    find_library(COEVO_LLD_${part} lld${part} PATHS ${COEVO_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)
endforeach()

coevo_library(coevo_export_link SOURCES *.cpp LINKS coevo_jit ${COEVO_LLD_ELF} ${COEVO_LLD_Common}
    ${COEVO_LLVM_LIBRARY} ZLIB::ZLIB ${COEVO_ZSTD_LIBRARY})
target_include_directories(coevo_export_link SYSTEM PRIVATE ${COEVO_LLVM_ROOT}/include)
target_compile_options(coevo_export_link PRIVATE -fno-sanitize=all)
