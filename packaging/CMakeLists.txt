set(documents share/doc/coevo-jit)
install(FILES ../README.md ../NOTICE.md DESTINATION ${documents})
install(FILES ../LICENSE DESTINATION ${documents} RENAME copyright)
install(DIRECTORY ../docs DESTINATION ${documents})

# These libraries are compiled into the program, so their licences travel with it.
install(FILES chart-notice.txt DESTINATION ${documents}/notices)
if(COEVO_CONDA)
    foreach(package cli11 fmt lld nanoflann nlohmann_json tomlplusplus)
        file(GLOB records ${COEVO_LLVM_ROOT}/conda-meta/${package}-[0-9]*.json)
        foreach(record ${records})
            file(READ ${record} json)
            string(JSON unpacked ERROR_VARIABLE absent GET "${json}" extracted_package_dir)
            install(DIRECTORY ${unpacked}/info/licenses/ DESTINATION ${documents}/notices/${package}
                OPTIONAL)
        endforeach()
    endforeach()
else()
    foreach(package libcli11-dev libfmt-dev liblld-19-dev libnanoflann-dev libtomlplusplus-dev
            nlohmann-json3-dev)
        file(REAL_PATH /usr/share/doc/${package}/copyright notice)
        install(FILES ${notice} DESTINATION ${documents}/notices RENAME ${package}.txt OPTIONAL)
    endforeach()
endif()

# The program prints its own manual page and completion script.
function(install_printed flag file)
    install(CODE "
        set(file \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${file}\")
        get_filename_component(folder \"\${file}\" DIRECTORY)
        file(MAKE_DIRECTORY \"\${folder}\")
        execute_process(COMMAND \"$<TARGET_FILE:coevo-jit>\" ${flag} OUTPUT_FILE \"\${file}\"
            COMMAND_ERROR_IS_FATAL ANY)")
endfunction()
install_printed(--manual share/man/man1/coevo-jit.1)
install_printed(--completion share/bash-completion/completions/coevo-jit)

set(CPACK_PACKAGE_CONTACT "The coevo-jit contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Co-evolves search operators in C++ for coupled problems")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Evolves, runs, compares and exports heuristics for the Traveling Thief and\nTraveling Purchaser Problems, and for problems of your own.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Beyond shared libraries: the headers that the JIT reads and the runtime files that export links.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, ${COEVO_TOOLCHAIN_PACKAGES}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, python3")
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
