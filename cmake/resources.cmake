# The build tree mirrors an installed one, so the program finds its files the same way in both.
set(COEVO_SHARE ${PROJECT_BINARY_DIR}/share/coevo-jit)
file(MAKE_DIRECTORY ${COEVO_SHARE})

# coevo_resource(FOLDER NAME) makes the source FOLDER visible as resource_dir() / NAME.
function(coevo_resource folder name)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${COEVO_SHARE}/${name} SYMBOLIC)
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/${folder}/ DESTINATION share/coevo-jit/${name})
endfunction()

coevo_resource(env/include include)
coevo_resource(prompts prompts)
coevo_resource(data data)
