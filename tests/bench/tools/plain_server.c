/* bench_plain_server PORT FILE: answers every request on loopback with the file, as fast as the
 * service's HTTP library can. Downloads of tables are measured against it. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <unistd.h>

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *body,
                              size_t *body_size, void **state) {
    (void)url, (void)method, (void)version, (void)body, (void)body_size, (void)state;
    return MHD_queue_response(connection, MHD_HTTP_OK, response);
}

int main(int argc, char **argv) {
    int file = argc == 3 ? open(argv[2], O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return EXIT_FAILURE;
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)strtoul(argv[1], NULL, 10)),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct MHD_Response *response =
        MHD_create_response_from_fd64((uint64_t)lseek(file, 0, SEEK_END), file);
    if (!MHD_start_daemon(MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD, 0, NULL,
                          NULL, answer, response, MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_END))
        return EXIT_FAILURE;
    pause();
    return EXIT_SUCCESS;
}
