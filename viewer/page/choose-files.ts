import { byId } from "./dom.js";
import { notify } from "./notices.js";

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const files: File[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const entry of entries.filter(({ isFile }) => isFile) as FileSystemFileEntry[]) {
      files.push(await new Promise<File>((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}

/** Calls `open` with what the user drops or picks: a file, a rosbag2 folder, or the files of one. */
export function onFilesChosen(open: (name: string, files: File[]) => void): void {
  function openFiles(files: File[]): void {
    if (files.length > 0) open(files.length === 1 ? files[0].name : `${files.length} files`, files);
  }
  const picker = byId<HTMLInputElement>("picker");
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    openFiles([...(picker.files ?? [])]);
    picker.value = "";
  };
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  };
  document.ondragleave = () => document.body.classList.remove("dropping");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    const entry = event.dataTransfer?.items[0]?.webkitGetAsEntry();
    if (!entry?.isDirectory) return openFiles([...(event.dataTransfer?.files ?? [])]);
    filesIn(entry as FileSystemDirectoryEntry).then(
      (files) => open(entry.name, files),
      (error: Error) => notify("Error", `cannot read ${entry.name}: ${error.message}`),
    );
  };
}
