file(GLOB_RECURSE scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/lua/*.lua)
coterie_embed(coterie_service QUEUE_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/lua ${scripts})
