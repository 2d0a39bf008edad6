package arrivals

import "golang.org/x/sys/windows"

// Windows cannot remove an open file, but can be asked to remove it later.
const deleteOnClose = windows.O_FILE_FLAG_DELETE_ON_CLOSE
