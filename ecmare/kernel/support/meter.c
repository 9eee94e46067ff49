#include "meter.h"

#ifdef _WIN32
#include <windows.h>

static double now(void) {
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return (double)ticks.QuadPart / (double)frequency.QuadPart;
}
#else
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}
#endif

/* Getting the GIL back can take milliseconds, so a scan shorter than this keeps it. */
static const double RELEASE_AFTER = 20e-6;
static const double SIGNAL_INTERVAL = 20e-3;

void meter_set_timeout(Meter *meter, double seconds) {
    meter->deadline = seconds > 0 ? now() + seconds : 0;
}

int meter_take_timeout(Meter *meter, PyObject *seconds, double most) {
    double given = seconds == Py_None ? most : PyFloat_AsDouble(seconds);
    meter_set_timeout(meter, most ? Py_MIN(given, most) : given);
    return given == -1 && PyErr_Occurred() ? -1 : 0;
}

double meter_halfway(const Meter *meter) {
    return meter->deadline ? (now() + meter->deadline) / 2 : 0;
}

bool meter_is_past(double time) {
    return time && now() > time;
}

int meter_check(const Meter *meter) {
    if (meter_is_past(meter->deadline)) {
        PyErr_SetNone(meter->state->timeout_error);
        return -1;
    }
    return PyErr_CheckSignals();
}

int meter_poll(Meter *meter) {
    double time = now();
    bool late = meter->deadline && time > meter->deadline;
    if (meter->released && !late && time - meter->since < SIGNAL_INTERVAL)
        return 0;
    double since = meter->since ? meter->since : time;
    meter_resume(meter);
    if (meter_check(meter) < 0)
        return -1;
    meter->since = since;
    if (time - since > RELEASE_AFTER) {
        meter->since = time;
        meter->released = PyEval_SaveThread();
    }
    return 0;
}

PyObject *meter_seconds_left(const Meter *meter) {
    return meter->deadline ? PyFloat_FromDouble(meter->deadline - now()) : Py_NewRef(Py_None);
}

int meter_out_of_memory(Meter *meter, bool over_limit) {
    meter_resume(meter);
    if (over_limit)
        PyErr_SetString(meter->state->limit_error,
                        "the limit of 1 GiB of working memory for a match was passed");
    else
        PyErr_NoMemory();
    return -1;
}
