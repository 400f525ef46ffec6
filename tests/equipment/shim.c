/* A driver that hands everything to the system's, and misbehaves as SHIM_MODE says.
 *
 * It is built as an EGL library (-DSYSTEM_EGL), as a GLFW library linked to the real one
 * (-DSYSTEM_GLFW), or as Windows's opengl32.dll. The modes in point_size() strike when glPointSize
 * is called with SHIM_SIZE, or else with 37. SHIM_MARK names a file that outlives the process. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <sys/mman.h>
#endif

#include "shim_constants.h"

static void *real(const char *name);
#define REAL(name, result, ...) ((result (*)(__VA_ARGS__))real(#name))

static int mode(const char *name) { return getenv("SHIM_MODE") && !strcmp(getenv("SHIM_MODE"), name); }
static int marked(void) { return getenv("SHIM_MARK") && !access(getenv("SHIM_MARK"), F_OK); }

static void mark(void)
{
    FILE *file = fopen(getenv("SHIM_MARK"), "w");
    fprintf(file, "%d\n", getpid());
    fclose(file);
}

static int lost, was_reset, wants_notification, in_block;
static unsigned pending_error;

static void take_memory(void)
{
    for (int i = 0; i < 40; i++) memset(malloc(25 << 20), 1, 25 << 20), usleep(10000);
    for (;;) sleep(1);
}

static void point_size(float size)
{
    if (size == (getenv("SHIM_SIZE") ? atof(getenv("SHIM_SIZE")) : 37)) {
        int first_time = !marked();
        printf("last words \033[31m</script>\n");
        fflush(stdout);
        if (getenv("SHIM_MARK")) mark();
        if (mode("segfault") || mode("gone")) *(volatile int *)0 = 0;
        if (mode("abort")) abort();
        if (mode("exit")) exit(0);
        if (mode("lost")) lost = 1;
        if (mode("reset")) was_reset = 1;
        if (mode("hungry")) take_memory();
#ifndef _WIN32
        if (mode("reserving")) mmap(0, 1UL << 40, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0), usleep(300000);
#endif
        if (mode("hang") || (mode("hang-once") && first_time)) for (;;) sleep(1);
        if (mode("wrong") || (mode("wrong-once") && first_time)) size = 35;
        if (mode("otherwise-wrong")) size = 33;
        if (mode("right-once") && !first_time) size = 35;
        if (mode("unsteady")) size = first_time ? 35 : 33;
    }
    REAL(glPointSize, void, float)(size);
}

static void begin(unsigned primitive) { in_block = 1, REAL(glBegin, void, unsigned)(primitive); }
static void end(void) { in_block = 0, REAL(glEnd, void, void)(); }

static unsigned get_error(void)
{
    unsigned error = pending_error;
    pending_error = 0;
    return lost ? GL_CONTEXT_LOST : error ? error : REAL(glGetError, unsigned, void)();
}

/* KHR_robustness: only a context that asked is told. */
static unsigned reset_status(void) { return was_reset && wants_notification ? GL_GUILTY_CONTEXT_RESET : 0; }

static const char *get_string(unsigned name)
{
    if (mode("dead") || (mode("gone") && marked())) return NULL;
    if (name == GL_RENDERER && getenv("SHIM_RENDERER")) return getenv("SHIM_RENDERER");
    return REAL(glGetString, const char *, unsigned)(name);
}

static void get_float(unsigned name, float *values)
{
    REAL(glGetFloatv, void, unsigned, float *)(name, values);
    if (getenv("SHIM_RANGE") && (name == GL_ALIASED_POINT_SIZE_RANGE || name == GL_POINT_SIZE_RANGE))
        sscanf(getenv("SHIM_RANGE"), "%f %f", values, values + 1);
}

enum { SMALL = 256 }; /* the side at which surfaces end, in the modes about their size */

static void get_integer(unsigned name, int *values)
{
    REAL(glGetIntegerv, void, unsigned, int *)(name, values);
    if (mode("small-renderbuffers") && name == GL_MAX_RENDERBUFFER_SIZE) values[0] = SMALL;
}

static void storage(unsigned target, unsigned format, int width, int height)
{
    int is_deep = format == GL_RGBA8 || format == GL_RGB8 || format == GL_SRGB8_ALPHA8;
    if (mode("small-renderbuffers") && (width > SMALL || height > SMALL)) pending_error = GL_INVALID_VALUE;
    else if (mode("no-rgba8") && is_deep) pending_error = GL_INVALID_ENUM;
    else REAL(glRenderbufferStorage, void, unsigned, unsigned, int, int)(target, format, width, height);
}

static void clear(unsigned mask)
{
    if (!mode("blind")) REAL(glClear, void, unsigned)(mask);
}

/* A window that owns no pixels, or only those in a corner; or one that encodes them unasked. */
static void read_pixels(int x, int y, int width, int height, unsigned format, unsigned type, unsigned char *to)
{
    int object = 0, owned = mode("unowned") ? 0 : mode("partly-owned") ? SMALL : 1 << 30, encodes = mode("srgb");
    REAL(glReadPixels, void, int, int, int, int, unsigned, unsigned, void *)(x, y, width, height, format, type, to);
    if (owned > SMALL && !encodes) return;
    const char *version = REAL(glGetString, const char *, unsigned)(GL_VERSION);
    get_integer(strstr(version, "ES-C") ? GL_FRAMEBUFFER_BINDING : GL_READ_FRAMEBUFFER_BINDING, &object);
    for (int i = 0; !object && i < 4 * width * height; i++) {
        if (x + i / 4 % width >= owned || y + i / 4 / width >= owned) to[i] = i * 2654435761u >> 24;
        else if (encodes && i % 4 < 3) to[i] = 255 - (255 - to[i]) * (255 - to[i]) / 255;
    }
}

/* SHIM_STUCK names a switch, or the attenuation, that cannot be put back as it was at first. */
static int stuck(unsigned name) { return getenv("SHIM_STUCK") && name == atoi(getenv("SHIM_STUCK")); }

static void disable(unsigned name)
{
    if (!stuck(name)) REAL(glDisable, void, unsigned)(name);
}

static void point_parameters(unsigned name, const float *values)
{
    if (!stuck(name) || values[0] != 1 || values[1] || values[2])
        REAL(glPointParameterfv, void, unsigned, const float *)(name, values);
}

static void *gl_function(const char *name)
{
    /* As Microsoft's wglGetProcAddress does, in every mode. */
    if (in_block) pending_error = GL_INVALID_OPERATION;
    if (!strcmp(name, "glPointSize")) return point_size;
    if (!strcmp(name, "glBegin")) return begin;
    if (!strcmp(name, "glEnd")) return end;
    if (!strcmp(name, "glGetError")) return get_error;
    if (!strcmp(name, "glGetString")) return get_string;
    if (!strcmp(name, "glGetFloatv")) return get_float;
    if (!strcmp(name, "glGetIntegerv")) return get_integer;
    if (!strcmp(name, "glClear")) return clear;
    if (!strcmp(name, "glReadPixels")) return read_pixels;
    if (!strcmp(name, "glDisable")) return disable;
    if (!strcmp(name, "glPointParameterfv")) return point_parameters;
    if (!strcmp(name, "glRenderbufferStorage") || !strcmp(name, "glRenderbufferStorageOES")) return storage;
    if (strstr(name, "glGetGraphicsResetStatus")) return reset_status;
    return real(name);
}

#if defined SYSTEM_EGL

static void *real(const char *name)
{
    static void *library;
    if (!library) library = dlopen(SYSTEM_EGL, RTLD_NOW);
    return ((void *(*)(const char *))dlsym(library, "eglGetProcAddress"))(name);
}

static int pending_egl_error;

static int egl_error(void)
{
    int error = pending_egl_error;
    pending_egl_error = 0;
    return error ? error : REAL(eglGetError, int, void)();
}

static unsigned initialize(void *display, int *major, int *minor)
{
    unsigned done = REAL(eglInitialize, unsigned, void *, int *, int *)(display, major, minor);
    if (mode("egl-1.4") && minor) *minor = 4;
    return done;
}

static const char *query_string(void *display, int name)
{
    static char text[1 << 14];
    const char *given = REAL(eglQueryString, const char *, void *, int)(display, name);
    if (!given || !mode("egl-1.4")) return given;
    char *found = strstr(strcpy(text, given), "get_all_proc_addresses");
    if (found) *found = 'x';
    return text;
}

static unsigned config_attribute(void *display, void *config, int name, int *value)
{
    unsigned done = REAL(eglGetConfigAttrib, unsigned, void *, void *, int, int *)(display, config, name, value);
    if (mode("small-pbuffers") && (name == EGL_MAX_PBUFFER_WIDTH || name == EGL_MAX_PBUFFER_HEIGHT)) *value = SMALL;
    return done;
}

static unsigned choose_config(void *display, const int *wanted, void **configs, int room, int *count)
{
    unsigned done = REAL(eglChooseConfig, unsigned, void *, const int *, void **, int, int *)(display, wanted, configs, room, count);
    int kept = 0, red = 0;
    for (int i = 0; i < *count; i++)
        if (config_attribute(display, configs[i], EGL_RED_SIZE, &red) && (red == 5 || !mode("no-rgba8"))) configs[kept++] = configs[i];
    *count = kept;
    return done;
}

static void *create_pbuffer(void *display, void *config, const int *wanted)
{
    for (const int *at = wanted; *at != EGL_NONE; at += 2)
        if ((mode("small-pbuffers") || mode("refused")) && *at == EGL_WIDTH && at[1] > SMALL)
            return pending_egl_error = EGL_BAD_ALLOC, NULL;
    return REAL(eglCreatePbufferSurface, void *, void *, void *, const int *)(display, config, wanted);
}

static void *create_context(void *display, void *config, void *shared, const int *wanted)
{
    wants_notification = 0;
    for (const int *at = wanted; *at != EGL_NONE; at += 2) wants_notification |= at[1] == EGL_LOSE_CONTEXT_ON_RESET;
    return REAL(eglCreateContext, void *, void *, void *, void *, const int *)(display, config, shared, wanted);
}

void *eglGetProcAddress(const char *name)
{
    if (!strcmp(name, "eglGetError")) return egl_error;
    if (!strcmp(name, "eglInitialize")) return initialize;
    if (!strcmp(name, "eglQueryString")) return query_string;
    if (!strcmp(name, "eglGetConfigAttrib")) return config_attribute;
    if (!strcmp(name, "eglChooseConfig")) return choose_config;
    if (!strcmp(name, "eglCreatePbufferSurface")) return create_pbuffer;
    if (!strcmp(name, "eglCreateContext")) return create_context;
    if (name[0] == 'e') return real(name);
    /* EGL 1.4 3.10: only extension functions need be given. */
    const char *suffix = name + strlen(name) - 3;
    return mode("egl-1.4") && strcmp(suffix, "OES") && strcmp(suffix, "EXT") ? NULL : gl_function(name);
}

#elif defined SYSTEM_GLFW

static void *glfw(const char *name) { return dlsym(dlopen(SYSTEM_GLFW, RTLD_NOW), name); }
static void *real(const char *name) { return ((void *(*)(const char *))glfw("glfwGetProcAddress"))(name); }
void *glfwGetProcAddress(const char *name) { return gl_function(name); }

void glfwWindowHint(int hint, int value)
{
    if (hint == GLFW_CONTEXT_ROBUSTNESS) wants_notification = value == GLFW_LOSE_CONTEXT_ON_RESET;
    ((void (*)(int, int))glfw("glfwWindowHint"))(hint, value);
}

void glfwPollEvents(void)
{
    if (mode("polled")) mark();
    ((void (*)(void))glfw("glfwPollEvents"))();
}

#else

static void *system_gl(const char *name)
{
    static HMODULE library;
    if (!library) library = LoadLibraryA("C:\\windows\\system32\\opengl32.dll");
    return GetProcAddress(library, name);
}

static void *real(const char *name)
{
    void *function = system_gl(name);
    return function ? function : ((void *(*)(const char *))system_gl("wglGetProcAddress"))(name);
}

/* The headers declare the wgl names as imports, so they are exported under those by shim.def. */
void *get_address(const char *name) { return gl_function(name); }
void *create_context(void *device) { return REAL(wglCreateContext, void *, void *)(device); }
int delete_context(void *context) { return REAL(wglDeleteContext, int, void *)(context); }
int make_current(void *device, void *context) { return REAL(wglMakeCurrent, int, void *, void *)(device, context); }
void *current_device(void) { return REAL(wglGetCurrentDC, void *, void)(); }
void *current_context(void) { return REAL(wglGetCurrentContext, void *, void)(); }
int describe_format(void *device, int format, unsigned size, void *to) { return REAL(wglDescribePixelFormat, int, void *, int, unsigned, void *)(device, format, size, to); }
int choose_format(void *device, void *wanted) { return REAL(wglChoosePixelFormat, int, void *, void *)(device, wanted); }
int get_format(void *device) { return REAL(wglGetPixelFormat, int, void *)(device); }
int set_format(void *device, int format, void *as) { return REAL(wglSetPixelFormat, int, void *, int, void *)(device, format, as); }

/* A C runtime asks this as its DLL loads. On Windows it would wait while that pipe is being read. */
BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    return !mode("stalls") || GetFileType(GetStdHandle(STD_INPUT_HANDLE)) != FILE_TYPE_PIPE;
}

#endif
