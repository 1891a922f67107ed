# The build tree mirrors an installed one, so the program finds its files the same way in both.
set(COEVO_SHARE ${PROJECT_BINARY_DIR}/share/coevo-jit)
file(MAKE_DIRECTORY ${COEVO_SHARE})

# coevo_resource(FOLDER NAME) shows a source FOLDER as resource_dir() / NAME.
function(coevo_resource folder name)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${COEVO_SHARE}/${name} SYMBOLIC)
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/${folder}/ DESTINATION share/coevo-jit/${name})
endfunction()

# coevo_resource_file(FILE NAME) does the same for one file, which may be a link.
function(coevo_resource_file file name)
    file(REAL_PATH ${file} real)
    cmake_path(GET name PARENT_PATH folder)
    cmake_path(GET name FILENAME leaf)
    file(MAKE_DIRECTORY ${COEVO_SHARE}/${folder})
    file(CREATE_LINK ${real} ${COEVO_SHARE}/${name} SYMBOLIC)
    install(FILES ${real} DESTINATION share/coevo-jit/${folder} RENAME ${leaf})
endfunction()

# Operators' headers are copies, as the compiler reads no file that lies outside their folder.
if(IS_SYMLINK ${COEVO_SHARE}/include)
    file(REMOVE ${COEVO_SHARE}/include)
endif()
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} env/include/*.hpp)
foreach(header ${headers} base/portable_math.hpp base/splitmix.hpp)
    string(REPLACE env/include/ "" name ${header})
    configure_file(${header} ${COEVO_SHARE}/include/${name} COPYONLY)
endforeach()
install(DIRECTORY ${COEVO_SHARE}/include DESTINATION share/coevo-jit)

coevo_resource(prompts prompts)
coevo_resource(data data)
