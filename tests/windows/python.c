/* python.exe: no wheel carries one, but the interpreter itself is all in the DLL. */
#include <windows.h>

int wmain(int count, wchar_t **words) {
    HMODULE python = LoadLibraryW(L"python311.dll");
    if (!python)
        return 3;
    return ((int (*)(int, wchar_t **))GetProcAddress(python, "Py_Main"))(count, words);
}
