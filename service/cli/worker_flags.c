#include "service/cli/worker_flags.h"

#include <stddef.h>

#include "service/cli/read_limits.h"

#define AT(member) offsetof(worker_settings, member)

static const flag WORKER_FLAGS[] = {
    {"redis", FLAG_TEXT, AT(redis), "URL",
     .help =
         "redis://[:PASSWORD@]HOST[:PORT][/DATABASE], redis+sentinel://HOST:PORT,HOST:PORT/NAME or "
         "unix://[:PASSWORD@]/PATH[?db=DATABASE]; rediss is for TLS, and valkey may stand for "
         "redis. "
         "Without it, serve runs a redis-server of its own."},
    {"redis-ca", FLAG_TEXT, AT(redis_ca), "FILE",
     .help = "The certificate authorities for rediss, in place of the system's bundle."},
    {"data", FLAG_TEXT, AT(store.location), "DIR",
     "Where graphs and tables are kept: a directory, or s3://BUCKET/PREFIX, which needs --redis "
     "and the AWS_ variables. Every serve and worker of a service shares it.",
     .fallback = "coterie-data"},
    {"cache", FLAG_TEXT, AT(store.cache), "DIR",
     .help = "With a bucket, the local folder for copies of its graphs and for files on their way "
             "there. By default, one in TMPDIR."},
    {"cache-size", FLAG_SIZE, AT(store.cache_size), "SIZE",
     "The most that those copies may take; 0 keeps none.", .fallback = "10G"},
    {"threads", FLAG_INTEGER, AT(threads), "N",
     "Threads for each job. By default, as many as the container or the machine has processors.",
     .minimum = 1, .maximum = COT_MAX_THREADS},
    {"memory-limit", FLAG_SIZE, AT(memory_limit), "SIZE",
     "The most memory for each job. By default, its share of the container's limit less headroom, "
     "or else what the machine has.",
     .minimum = LEAST_MEMORY_LIMIT},
    {"max-result", FLAG_SIZE, AT(max_result), "SIZE",
     "An enumeration stops when its table reaches this stored size; 0 is no limit.",
     .fallback = "10G"},
    {"max-job-time", FLAG_DURATION, AT(max_job_time), "DURATION",
     "The longest time_limit of a job, and that of a job that names none.", "24h", 0.001, 3.2e7},
    {"max-attempts", FLAG_INTEGER, AT(max_attempts), "N",
     "A job fails once its process has crashed this many times.", "3", 1, 100},
    {"lease", FLAG_DURATION, AT(lease), "SECONDS",
     "A job is taken over when its worker has been silent for this long.", "15", 0.1, 86400},
    {"stop-grace", FLAG_DURATION, AT(stop_grace), "DURATION",
     "How long a worker that is told to stop goes on with its job before handing it back.",
     .fallback = "0"},
    {"retention", FLAG_DURATION, AT(retention), "DURATION",
     "Deletes jobs this long after they end, and graphs this long after their last use. By "
     "default nothing expires.",
     .maximum = 3.2e9},
    {"sweep-interval", FLAG_DURATION, AT(sweep_interval), "DURATION",
     "How often files that a crash left behind are looked for.", "10m", 0.1, 3.2e7},
    {"max-upload", FLAG_SIZE, AT(fetch.max_bytes), "SIZE",
     "The largest file that may be uploaded or fetched by URL.", "20G", .minimum = 1},
    {0},
};

static const flag URL_FLAGS[] = {
    {"allow-private-urls", FLAG_SWITCH, AT(fetch.urls.allow_private),
     .help = "Lets URLs lead to private, loopback and link-local addresses."},
    {"allow-url-networks", FLAG_TEXT, AT(fetch.urls.allowed_networks), "LIST",
     .help = "Lets them lead to these private networks only, such as 10.2.0.0/16,fd00::/8."},
    {"url-timeout", FLAG_DURATION, AT(fetch.stall), "SECONDS",
     "A download is tried again when it has stalled for this long, and a server that is preparing "
     "the file is asked again for as long.",
     "30", 1, 86400},
    {"url-tries", FLAG_INTEGER, AT(fetch.tries), "N",
     "Tries for a download that stalls, breaks off, or gets status 408, 429 or 5xx.", "4", 1, 100},
    {"url-proxy", FLAG_TEXT, AT(fetch.urls.proxy), "URL",
     .help =
         "A proxy for downloads and webhooks, which then has to refuse private addresses itself."},
    {"url-ca-file", FLAG_TEXT, AT(fetch.urls.ca_file), "FILE",
     .help = "The certificate authorities for https, in place of the system's bundle."},
    {0},
};

static flag_group group_of(const char *title, const flag *flags, void *values) {
    return (flag_group){title, flags, values, .from_environment = true, .handed_on = true};
}

flag_group worker_flag_group(worker_settings *settings) {
    return group_of("Queue and workers", WORKER_FLAGS, settings);
}

flag_group url_flag_group(worker_settings *settings) {
    return group_of("Datasets by URL", URL_FLAGS, settings);
}

flag_group read_limit_flag_group(worker_settings *settings) {
    return group_of("Limits on input", READ_LIMIT_FLAGS, &settings->read_limits);
}
