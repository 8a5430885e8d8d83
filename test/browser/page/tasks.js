import { serveTasks } from "pointfield";

serveTasks(self);
