coevo_test(structure_test QUICK SOURCES *.cpp)

# Appends a line to RESULT for each target at or below FOLDER: its folder, its name, and the text of
# all that it links or takes objects from.
function(coevo_describe_targets result folder)
    get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    file(RELATIVE_PATH place ${CMAKE_SOURCE_DIR} ${folder}/.)
    foreach(target ${targets})
        get_property(objects TARGET ${target} PROPERTY SOURCES)
        list(FILTER objects INCLUDE REGEX TARGET_OBJECTS)
        get_property(links TARGET ${target} PROPERTY LINK_LIBRARIES)
        get_property(passed_on TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
        string(REGEX REPLACE "[;$<>:,]" " " words "${links};${passed_on};${objects}")
        string(APPEND ${result} "${place}/ ${target} ${words}\n")
    endforeach()
    get_directory_property(below DIRECTORY ${folder} SUBDIRECTORIES)
    foreach(subfolder ${below})
        coevo_describe_targets(${result} ${subfolder})
    endforeach()
    set(${result} "${${result}}" PARENT_SCOPE)
endfunction()

function(coevo_write_links)
    set(lines "")
    coevo_describe_targets(lines ${CMAKE_SOURCE_DIR})
    file(WRITE ${CMAKE_BINARY_DIR}/links.txt "${lines}")
endfunction()

cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL coevo_write_links)
