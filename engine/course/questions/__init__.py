"""The kinds of question, one a file. Each judges an attempt by the engine, and can work out a right one."""
