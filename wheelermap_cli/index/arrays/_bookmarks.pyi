from typing import final

@final
class Bookmarks: ...
