#include "scan.h"

PyObject *scan_ask(Scan *scan, const char *method, int argument) {
    meter_resume(&scan->meter);
    return PyObject_CallMethod(scan->searcher->callbacks, method, "iN", argument,
                               meter_seconds_left(&scan->meter));
}

int scan_ask_for_program(Scan *scan, const char *method, int argument, Program **program) {
    PyObject *answer = scan_ask(scan, method, argument);
    if (!answer)
        return -1;
    int status = answer == Py_None || Py_IS_TYPE(answer, scan->meter.state->program_type)
                     ? 0
                     : malformed("not a program");
    *program = status == 0 && answer != Py_None ? (Program *)Py_NewRef(answer) : NULL;
    Py_DECREF(answer);
    return status;
}
