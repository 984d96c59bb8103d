import { login, loginError, wrongPassword } from './auth.ts';
import { firstTodo, listError, loading, planCut, saveError } from './todos.ts';

export default [login, loginError, wrongPassword, loading, listError, firstTodo, saveError, planCut];
